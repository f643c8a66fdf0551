namespace XorPod.Core;

/// <summary>A former member whose place another chip has taken.</summary>
public sealed class RetiredChip
{
    /// <summary>Where it was last seen.</summary>
    public int Socket { get; internal set; }

    /// <summary>Whether the host had it replaced. Otherwise it went missing or failed its writes.</summary>
    public bool WasEvicted { get; internal set; }
}
