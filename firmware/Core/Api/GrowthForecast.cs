namespace XorPod.Core;

/// <summary>What an array would be after growing.</summary>
public sealed class GrowthForecast
{
    /// <summary>What would fit at the plan's tolerance.</summary>
    public int CapacityBlocks { get; internal set; }

    /// <summary>The address range. It never shrinks.</summary>
    public int SizeBlocks { get; internal set; }

    /// <summary>How much of each chip would be used.</summary>
    public long ChipBytes { get; internal set; }

    /// <summary>The blocks that would be written again in the new layout; 0 if the layout and the members stay.</summary>
    public int BlocksToMove { get; internal set; }

    /// <summary>The blocks of their oldest entries that rings would give up, so that the data fits.</summary>
    public int BlocksToDrop { get; internal set; }

    /// <summary>The most heap that growing would take, by estimate.</summary>
    public int HeapBytes { get; internal set; }
}
