using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Records the other arrays whose chips lie beside this one's, so that they do not take its place at a later mount.</summary>
internal sealed class StrangerNote(SocketBank bank, ArrayTables tables, Journal journal, Gate gate) : Chore
{
    private int _seenChanges = -1;

    // This alone is no reason to take an array out of format version 1.
    public override bool IsDue
    {
        get
        {
            if (_seenChanges == bank.Changes || journal.IsFirstVersion)
            {
                return false;
            }

            _seenChanges = Unrecorded() == 0 ? bank.Changes : _seenChanges;
            return _seenChanges != bank.Changes;
        }
    }

    public override StepResult Step()
    {
        if (Unrecorded() is not 0 and var arrayId)
        {
            tables.Strangers.Add(arrayId, Strangers.FirstRank);
        }

        return ResultOf(gate.Commit());
    }

    /// <summary>An array that is not recorded, or 0 if there is none or it would push out one that is here.</summary>
    private int Unrecorded()
    {
        int unrecorded = 0;
        int entriesInUse = 0;
        foreach (Socket socket in bank.Sockets)
        {
            int arrayId = socket.Label.ArrayId;
            if (arrayId != 0 && arrayId != tables.ArrayId)
            {
                int entry = tables.Strangers.Find(arrayId);
                unrecorded = entry < 0 ? arrayId : unrecorded;
                entriesInUse |= entry < 0 ? 0 : 1 << entry;
            }
        }

        return (entriesInUse & (1 << (Strangers.Entries - 1))) == 0 ? unrecorded : 0;
    }
}
