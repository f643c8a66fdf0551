using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Journaling;

/// <summary>What is kept of a history's tables, since the heap holds only one history's at a time.</summary>
internal sealed class Findings
{
    /// <summary>Done if the tables could be replayed. The rest is known only then.</summary>
    public Outcome Outcome;
    public long Detail;

    /// <summary>Whether each group's layout recovers all of it, from extents that still hold what the history names.</summary>
    public bool IsWhole;
    public bool IsWritable;

    /// <summary>Whether the two above have been worked out, which takes matching the chips.</summary>
    public bool IsComplete;

    public int SizeBlocks;
    public int UsedBlocks;
    public long HostChangeSeconds;

    /// <summary>Where the members that are in no socket were last seen.</summary>
    public int[] MissingSockets = new int[0];

    /// <summary>The words of its <see cref="Strangers"/>.</summary>
    public int[] Strangers = new int[0];

    public bool HasAllMembers => Outcome == Outcome.Done && MissingSockets.Length == 0;

    /// <summary>The rank that the history's array has taken over another, or 0.</summary>
    public int RankOver(int arrayId)
    {
        for (int word = 0; word < Strangers.Length; word += 2)
        {
            if (Strangers[word] == arrayId)
            {
                return Strangers[word + 1];
            }
        }

        return 0;
    }
}
