using XorPod.Core.Health;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>Holds the chips' counts against the policy.</summary>
internal sealed class Triggers(ArrayTables tables, Roster roster, ChipHealth health)
{
    private const int ChipsNeeded = 2;

    private readonly Settings _settings = tables.Settings;
    private readonly ChipTable _chips = tables.Chips;

    public Trigger Current => Lasting is not Trigger.None and var lasting ? lasting : Passing;

    /// <summary>A trigger that will not go away by itself.</summary>
    public Trigger Lasting => Holds(Trigger.Wear) ? Trigger.Wear : Holds(Trigger.EraseTime) ? Trigger.EraseTime : Trigger.None;

    public int RecentFailures
    {
        get
        {
            int failures = 0;
            for (int chip = 0; chip < _chips.Entries; chip++)
            {
                failures += health.FailedInWindow(chip) ? 1 : 0;
            }

            return failures;
        }
    }

    private Trigger Passing =>
        _settings[Setting.Failures] > 0 && RecentFailures >= _settings[Setting.Failures] ? Trigger.Failures
        : Holds(Trigger.Errors) ? Trigger.Errors
        : Trigger.None;

    /// <summary>Starts the window afresh: a host that lowers the tolerance has weighed what was in it.</summary>
    public void EmptyWindow()
    {
        for (int chip = 0; chip < _chips.Entries; chip++)
        {
            _chips.SetIfRoom(chip, ChipField.FailedSeconds, 0);
            _chips.SetIfRoom(chip, ChipField.WindowErrors, 0);
        }

        health.Generation++;
    }

    private bool Holds(Trigger trigger)
    {
        int chips = 0;
        for (int member = 0; member < tables.Geometry.Members; member++)
        {
            int chip = _chips.ChipOf(member);
            chips += roster.SocketOf(chip)?.Device is { } device && HoldsFor(trigger, chip, device.Part.RatedCycles) ? 1 : 0;
        }

        return chips >= ChipsNeeded;
    }

    private bool HoldsFor(Trigger trigger, int chip, int ratedCycles) => trigger switch
    {
        Trigger.Wear => Reaches(health.MaxEraseCount(chip), ratedCycles, _settings[Setting.WearPercent]),
        Trigger.EraseTime => Reaches(
            _chips.Get(chip, ChipField.RecentEraseMicroseconds),
            _chips.Get(chip, ChipField.FirstEraseMicroseconds),
            _settings[Setting.EraseTimePercent]),
        _ => Reaches(health.ErrorsInWindow(chip), _settings[Setting.Errors], 100),
    };

    private static bool Reaches(int value, int whole, int percent) => whole > 0 && percent > 0 && value * 100L >= (long)whole * percent;
}
