namespace XorPod.Core.Platform;

/// <summary>The firmware's releases, as the status names them.</summary>
internal static class Release
{
    /// <summary>A test holds this equal to the packages' version and to that of the flashed assemblies.</summary>
    public const string Current = "1.1.0";

    /// <summary>The only release whose status has no version in it.</summary>
    public const string First = "1.0.0";
}
