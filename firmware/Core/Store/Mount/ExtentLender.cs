using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Lends free extents to burn-in. Each is taken as for data, with its erase counted and its header written.</summary>
internal sealed class ExtentLender(ArrayTables tables, Roster roster, ChipHealth health, Provisioner provisioner, Gate gate)
{
    /// <summary>Done if a loan can follow, and must then be ended.</summary>
    public Outcome Begin() => gate.Begin(Intent.Housekeeping);

    public Outcome End() => gate.End(Outcome.Done);

    public bool CanLend(int chip, int extent) =>
        chip != Socket.NoChip && roster.IsWritable(chip) && tables.Chips.RoleOf(chip) is ChipRole.Member or ChipRole.Spare
        && tables.Extents.IsAvailable(Place.Of(chip, extent));

    /// <summary>Erases the extent on each chip, and sets each place to it or to none.</summary>
    public void Lend(int[] chips, int[] places, int extent)
    {
        provisioner.Begin(ExtentKind.Label, owner: 0);
        provisioner.Provide(chips, places, extent);
        provisioner.Claim(places);
    }

    /// <param name="place">The extent.</param>
    /// <param name="failed">The socket whose chip failed in it, or null.</param>
    public void TakeBack(int place, Socket? failed)
    {
        tables.Extents.Mark(place, ExtentUse.Free);
        if (failed != null)
        {
            health.CountWriteFailure(failed, place);
        }
    }
}
