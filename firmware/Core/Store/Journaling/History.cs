using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>A state of the array that some chip was last left in, and what a mount has learnt of it.</summary>
internal sealed class History(Lineage lineage)
{
    public readonly Lineage Lineage = lineage;

    public HistoryKind Kind;
    public int Version;

    /// <summary>Whether the list of its sessions could be read. Without that, nothing can be shown to lie in its past.</summary>
    public bool ShowsPast;

    /// <summary>The id of its newest segment, and that segment's place in the chain.</summary>
    public int SegmentId;
    public int Number;

    /// <summary>The whole transactions in that segment, of which the first is the slice, and where the last one lies.</summary>
    public int Transactions;
    public int LastCommitStart;
    public int LastCommitEnd;

    /// <summary>The next in the list, which goes from the highest serial number down.</summary>
    public History? Next;

    /// <summary>Null until the history's tables have been asked for.</summary>
    public Findings? Findings;

    public int Serial => Lineage.Serial;
}
