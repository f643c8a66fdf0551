using XorPod.Core.Store.Media;
using XorPod.Core.Store.Setup;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store;

/// <summary>Puts the array's and the sockets' state into the shapes that users see.</summary>
internal sealed class StatusReport(Enclosure enclosure, MountedArray array)
{
    private readonly ArrayTables _tables = array.Tables;
    private readonly ChipTable _chips = array.Tables.Chips;

    /// <summary>A socket whose chip has no entry in a mounted array.</summary>
    /// <param name="enclosure">The socket's enclosure.</param>
    /// <param name="socket">The socket.</param>
    /// <param name="arrayId">The array that was found, mounted or not, or 0.</param>
    public static SocketStatus OfUnmatchedSocket(Enclosure enclosure, Socket socket, int arrayId)
    {
        Label label = socket.Label;
        string? refusal = socket.Device == null ? enclosure.Hardware.Sockets.Refusal(socket.Number) : null;
        return new SocketStatus
        {
            Socket = socket.Number,
            Part = socket.Device?.Part,
            Refusal = refusal,
            MaxEraseCount = label.MaxEraseCount,
            MeanEraseCount = label.MaxEraseCount,
            BurnInVerdict = label.Verdict,
            BurnInPasses = label.BurnIn >> 8,
            State = socket.Contents switch
            {
                SocketContents.Nothing when socket.IsClaimed => SocketState.Testing,
                SocketContents.Nothing => refusal == null ? SocketState.Empty : SocketState.Unsupported,
                SocketContents.Blank => SocketState.Blank,
                SocketContents.Labelled when label.ArrayId == 0 || (arrayId == 0 && label.GroupStamp == 0) => SocketState.Blank,
                SocketContents.Labelled when label.ArrayId == arrayId => SocketState.Online,
                _ => SocketState.Foreign,
            },
        };
    }

    /// <summary>Brings what is known of lost blocks up to date.</summary>
    public void Refresh()
    {
        array.Health.CountDeferred();
        array.Assessment.Update();
        array.Losses.Count();
        array.Assessment.Update();
    }

    public PodStatus OfArray()
    {
        Refresh();
        Settings settings = _tables.Settings;
        Assessment work = array.Assessment;
        bool isWritable = array.Placer.IsWritable;
        int rebuildWork = !isWritable ? 0
            : work.GroupsToMend + work.GroupsDoomed + array.Journal.SegmentsToRenew
            + (array.Membership.HasNews || (array.Rewrite.IsActive && !array.Rewrite.Punctures && work.GroupsToMend == 0) || array.Mender.RebuildHasEnded ? 1 : 0);
        return new PodStatus
        {
            State = StateOf(rebuildWork),
            Obstacle = isWritable ? Outcome.Done : Outcome.TooFewChips,
            ArrayId = _tables.ArrayId,
            Tolerance = settings[Setting.Tolerance],
            TargetTolerance = settings[Setting.TargetTolerance],
            SafeFailures = work.SafeFailures,
            SizeBlocks = array.Volume.SizeBlocks,
            CapacityBlocks = _tables.Target.CapacityBlocks,
            LowToleranceCapacityBlocks = _tables.Low.CapacityBlocks,
            HighToleranceCapacityBlocks = _tables.High.CapacityBlocks,
            UsedBlocks = array.Volume.UsedBlocks,
            LostBlocks = array.Losses.LostBlocks,
            UnavailableBlocks = array.Losses.UnavailableBlocks,
            Members = _tables.Geometry.Members,
            MissingMembers = array.Placer.MissingMembers,
            PlacementRows = _tables.Geometry.PlacementRows,
            SpareSpaceChips = _tables.Geometry.SpareSpaceChips,
            Groups = _tables.Groups.InUse,
            RebuildWork = rebuildWork,
            SwitchWork = array.Switch.IsSwitching ? Numbers.Max(1, work.GroupsToPuncture) : 0,
            ScrubWork = array.Scrubber.Work,
            ScrubRepairedBlocks = settings[Setting.ScrubRepairedBlocks],
            LastScrubSeconds = settings[Setting.LastScrubSeconds],
            PowerOnSeconds = _tables.Time.Seconds,
            ChipSeconds = _tables.Time.ChipSeconds(array.Roster.PresentMembers),
            ChipFailures = settings[Setting.ChipFailures],
            RecentChipFailures = array.Triggers.RecentFailures,
            LastSwitchSeconds = settings[Setting.LastSwitchSeconds],
            Trigger = array.Triggers.Current,
            AlarmBlocksToFree = settings[Setting.AlarmBlocks] > 0 ? array.Switch.ExcessBlocks : 0,
            NextEvent = _tables.Events.Next,
            OldestEvent = _tables.Events.Oldest,
            HeapBytes = HeapEstimate.Of(_tables.Geometry, _tables.Shape, _tables.Layout, enclosure.Hardware.Parity, enclosure.Bank.Sockets.Length),
        };
    }

    public SocketStatus OfSocket(Socket socket)
    {
        SocketStatus status = OfUnmatchedSocket(enclosure, socket, _tables.ArrayId);
        int chip = socket.Device == null && !socket.IsClaimed ? MissingChipOf(socket) : socket.Chip;
        if (chip == Socket.NoChip)
        {
            status.State = status.State != SocketState.Online ? status.State : array.Roster.Knows(socket) ? SocketState.Duplicate : SocketState.Stale;
            return status;
        }

        status.State = socket.Device == null ? SocketState.Missing : StateOfChip(chip);
        status.Member = _chips.MemberOf(chip);
        status.UnusedBytes = socket.Device == null ? 0 : socket.Device.Part.SizeBytes - (socket.Label.ExtentBytes * _tables.Extents.PerChip);
        status.MaxEraseCount = array.Health.MaxEraseCount(chip);
        status.MeanEraseCount = _chips.Get(chip, ChipField.EarlierErases) + (int)(_tables.Extents.TotalErasesOn(chip) / _tables.Extents.PerChip);
        status.BadExtents = _tables.Extents.RetiredOn(chip);
        status.ReadErrors = _chips.Get(chip, ChipField.ReadErrors);
        status.WriteErrors = _chips.Get(chip, ChipField.WriteErrors);
        status.CorrectedErrors = _chips.Get(chip, ChipField.CorrectedErrors);
        status.Failures = _chips.Get(chip, ChipField.Failures);
        status.FirstEraseMicroseconds = _chips.Get(chip, ChipField.FirstEraseMicroseconds);
        status.RecentEraseMicroseconds = _chips.Get(chip, ChipField.RecentEraseMicroseconds);
        status.BurnInVerdict = (BurnInVerdict)(_chips.Get(chip, ChipField.BurnIn) & 0xFF);
        status.BurnInPasses = _chips.Get(chip, ChipField.BurnIn) >> 8;
        return status;
    }

    private PodState StateOf(int rebuildWork)
    {
        Assessment work = array.Assessment;
        bool spareIsReady = array.Membership.FindSpare() >= 0;
        return !array.Placer.IsWritable || array.Losses.LostBlocks > 0 ? PodState.Lost
            : (work.GroupsExposed > 0 || !array.Placer.SpareSpaceCoversMissing) && !spareIsReady ? PodState.Degraded
            : work.GroupsToMend + work.GroupsDoomed + array.Journal.SegmentsToRenew > 0 || (rebuildWork > 0 && !array.Placer.SpareSpaceCoversMissing) ? PodState.Rebuilding
            : work.GroupsExposed > 0 ? PodState.Degraded
            : array.Switch.IsSwitching ? PodState.Reconfiguring
            : PodState.Healthy;
    }

    private int MissingChipOf(Socket socket)
    {
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            if (_chips.RoleOf(chip) is ChipRole.Member or ChipRole.Spare && array.Roster.SocketOf(chip) == null && _chips.Get(chip, ChipField.Socket) == socket.Number)
            {
                return chip;
            }
        }

        return Socket.NoChip;
    }

    private SocketState StateOfChip(int chip)
    {
        ChipRole role = _chips.RoleOf(chip);
        return role == ChipRole.Spare ? SocketState.Spare
            : !array.Roster.IsWritable(chip) && (role == ChipRole.Member || _tables.Extents.TakenOn(chip) > 0) ? SocketState.Failing
            : role != ChipRole.Member ? SocketState.Stale
            : array.Health.IsWornOut(chip) ? SocketState.Failing
            : array.Assessment.IsBeingFilled(chip) ? SocketState.Rebuilding
            : SocketState.Online;
    }
}
