using XorPod.Core.Store.Data;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store;

/// <summary>Decides what goes into a commit, and commits early enough that the next step's changes fit.</summary>
internal sealed class Committer(ArrayTables tables, Roster roster, Placer placer, Journal journal, Log log)
{
    /// <summary>The changes that may be pending when a step begins.</summary>
    public const int CarriedBytes = 1024;

    /// <summary>
    /// Comes before any change to the tables. The first commit after a mount settles which state the mount found,
    /// and must free nothing.
    /// </summary>
    public Outcome Prepare(bool evenIfUnwritable = false) =>
        !journal.HasCommittedSinceMount || tables.Image.ChangedBytes > CarriedBytes ? Commit(evenIfUnwritable)
        : evenIfUnwritable || placer.IsWritable ? Outcome.Done
        : Outcome.TooFewChips;

    /// <summary>
    /// Like <see cref="Prepare"/>, for a caller that only adds to the band. The rest of a collection's last band may be
    /// all the room that it won, and a commit would seal that away.
    /// </summary>
    public Outcome PrepareToGather() => log.EndsCollection && log.HasRoom && placer.IsWritable ? Outcome.Done : Prepare();

    public Outcome Commit(bool evenIfUnwritable = false)
    {
        // A commit that held only part of a collection would, after a power cut, leave one more group in use.
        if (log.EndsCollection && log.Seal() is not Outcome.Done and var unsealed && !evenIfUnwritable)
        {
            return unsealed;
        }

        if (journal.HasCommittedSinceMount)
        {
            FreeEmptyGroups();
            tables.Time.Store(roster.PresentMembers);
        }

        return journal.Commit(evenIfUnwritable);
    }

    private void FreeEmptyGroups()
    {
        GroupTable groups = tables.Groups;
        for (int group = 0; group < groups.Entries && groups.MayHaveEmpty; group++)
        {
            if (groups.IdOf(group) != GroupTable.Unused && groups.LiveOf(group) <= 0 && group != log.Group)
            {
                tables.FreeGroup(group);
            }
        }

        groups.MayHaveEmpty = false;
    }
}
