namespace XorPod.Torture;

/// <summary>One array's life, which follows from a seed.</summary>
internal interface ILife
{
    /// <summary>The power cuts that it has checked.</summary>
    long Cuts { get; }

    /// <exception cref="BrokenPromiseException">With the command that replays it.</exception>
    void Run();
}
