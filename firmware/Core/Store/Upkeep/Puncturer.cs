using XorPod.Core.Store.Data;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>
/// Takes one group to the higher tolerance: moves the live blocks off the devices that turn to parity, then starts a
/// rewrite of all its parity. The other data stays where it is, and keeps its old parity until the rewrite commits.
/// </summary>
internal sealed class Puncturer(ArrayTables tables, Placer placer, Log log, SlotReader reader, Collector collector, Losses losses, Rewrite rewrite)
{
    private readonly GroupTable _groups = tables.Groups;
    private readonly int _cells = tables.Geometry.Cells;
    private readonly byte[] _slot = new byte[Slot.SizeBytes];
    private int _group = Log.NoGroup;
    private int _id;
    private int _position;

    /// <returns>False if the log could not be written.</returns>
    public bool Step(int proposedGroup)
    {
        if (!CanGoOn())
        {
            _group = proposedGroup;
            _id = _groups.IdOf(_group);
            _position = 0;
        }

        if (_group == log.Group)
        {
            return SealLog(close: true);
        }

        return _position < tables.Map.PositionsPerGroup ? MoveRestOfBand() : BeginRewrite();
    }

    private bool CanGoOn() =>
        _group != Log.NoGroup && _groups.IdOf(_group) == _id && _groups.FormOf(_group) == tables.Low
        && _groups.ConditionOf(_group) == GroupCondition.Recoverable;

    private bool MoveRestOfBand()
    {
        int fill = _groups.FillOf(_group, _position / _cells);
        for (int cell = _position % _cells; cell < _cells; cell++, _position++)
        {
            if (cell >= fill || tables.Low.IsParity[cell] || !tables.High.IsParity[cell])
            {
                continue;
            }

            if (!reader.Read(_group, _position, _slot))
            {
                losses.NoteUnrecoverable(_group);
                return true;
            }

            int block = Slot.BlockOf(_slot);
            if (tables.Map.Points(block, _group, _position) && log.IndexOf(block) == Log.NotGathered)
            {
                Outcome outcome = collector.MakeRoom();
                if (outcome != Outcome.Done)
                {
                    return outcome == Outcome.Busy;
                }

                log.Add(block, isNew: false, _slot, 0);
            }
        }

        return true;
    }

    // Once the log is sealed, nothing in the map points at the devices that are about to turn.
    private bool BeginRewrite()
    {
        if (!SealLog(close: false))
        {
            return false;
        }

        placer.ChooseChips(_group, _groups.RowOf(_group), tables.High.IsParity, rewrite.Chips);
        rewrite.Begin(_group, tables.High);
        return true;
    }

    private bool SealLog(bool close)
    {
        bool isSealed = log.Seal() == Outcome.Done;
        if (isSealed && close)
        {
            log.Close();
        }

        return isSealed;
    }
}
