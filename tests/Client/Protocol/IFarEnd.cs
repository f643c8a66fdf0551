using XorPod.Core.Platform;

namespace XorPod.Client.Tests.Protocol;

/// <summary>Whatever plays the controller.</summary>
internal interface IFarEnd
{
    QueueLink Link { get; }

    IClock Clock { get; }

    /// <returns>False if it has nothing to do.</returns>
    bool Step();
}
