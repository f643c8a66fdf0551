using XorPod.Core.Chips;

namespace XorPod.Core.Store.Media;

/// <summary>A socket and what was last found in it.</summary>
internal sealed class Socket(int number)
{
    public const int NoChip = -1;
    public const int NoAddress = -1;

    public readonly int Number = number;
    public readonly Label Label = new();

    public IChip? Device;
    public SocketContents Contents;

    /// <summary>Where the chip has the header or the blank mark that it was recognised by.</summary>
    public int NameAddress = NoAddress;

    /// <summary>Set while burn-in has the chip, which makes the socket look empty.</summary>
    public bool IsClaimed;

    /// <summary>The entry in the mounted array's chip table that the chip was matched with.</summary>
    public int Chip = NoChip;

    /// <summary>Whether the chip's history has been held against the mounted one since it turned up.</summary>
    public bool IsJudged;

    /// <summary>Set while the chip holds a host's change that the mounted history lacks. Such a chip is never written unasked.</summary>
    public bool IsSetAside;

    /// <summary>The array named by a header of a later format version; otherwise 0.</summary>
    public int NewerArrayId;

    public int FailedWritesInARow;
    public int UncountedCorrections;
    public int UncountedFailedWrites;

    /// <summary>Slots read to recover others, by which recovery evens out its reads.</summary>
    public int RecoveryReads;

    public bool Responds() => Device != null && Device.Responds();
}
