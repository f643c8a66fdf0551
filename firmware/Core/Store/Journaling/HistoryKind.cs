namespace XorPod.Core.Store.Journaling;

/// <summary>How much the chips show of a history.</summary>
internal enum HistoryKind
{
    /// <summary>A segment that a power cut stopped before it said anything.</summary>
    Nothing,

    /// <summary>A segment with a whole commit, from which the tables can be replayed if the rest of its chain is there.</summary>
    Counts,

    /// <summary>A segment with its preface and no whole commit. It shows what its writer had, and adds nothing.</summary>
    Unfinished,

    /// <summary>A segment that once counted, and of which a piece is intact in no copy. It may hold more than can be read.</summary>
    Damaged,

    /// <summary>Only the header of a group or a label, written after every segment on its chip.</summary>
    Trace,
}
