namespace XorPod.Core;

/// <summary>One of the histories, or one of the arrays, that the chips leave the host to choose between.</summary>
public sealed class PodSide
{
    /// <summary>The array that it belongs to.</summary>
    public int ArrayId { get; internal set; }

    /// <summary>The sockets of its own chips. Any of them names the side.</summary>
    public int[] Sockets { get; internal set; } = new int[0];

    /// <summary>Where its members that are in no socket were last seen.</summary>
    public int[] MissingSockets { get; internal set; } = new int[0];

    /// <summary>Whether it is the one that reads are answered from.</summary>
    public bool IsServed { get; internal set; }

    /// <summary>Whether all its data can be had from the chips that are present.</summary>
    public bool IsWhole { get; internal set; }

    /// <summary>Its volume's address range; 0 if its tables cannot be read from the chips that are present.</summary>
    public int SizeBlocks { get; internal set; }

    /// <summary>Blocks written and not trimmed.</summary>
    public int UsedBlocks { get; internal set; }

    /// <summary>When the host last changed it, in its own power-on time; 0 if that is not known.</summary>
    public long LastWriteSeconds { get; internal set; }

    /// <summary>The blocks that the host has written or trimmed on it since it parted from the other side; -1 if not known.</summary>
    public int ChangedBlocks { get; internal set; }
}
