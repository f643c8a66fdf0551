using XorPod.Core.Health;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Raises the tolerance when the policy calls for it, or an alarm while the data would not fit.</summary>
internal sealed class PolicyWatch(
    SocketBank bank, ArrayTables tables, ChipHealth health, Triggers triggers, Gate gate, ToleranceSwitch tolerance) : Chore
{
    private readonly Settings _settings = tables.Settings;
    private int _healthGeneration = -1;
    private int _bankGeneration = -1;
    private Trigger _trigger;

    public override bool IsDue
    {
        get
        {
            if (tables.Target == tables.High)
            {
                return false;
            }

            if (_healthGeneration != health.Generation || _bankGeneration != bank.Generation)
            {
                _healthGeneration = health.Generation;
                _bankGeneration = bank.Generation;
                _trigger = triggers.Current;
            }

            // An alarm outlasts the window that raised it: only a switch or the host ends it.
            return _settings[Setting.AlarmBlocks] > 0 ? tolerance.ExcessBlocks == 0 : _trigger != Trigger.None;
        }
    }

    public override StepResult Step()
    {
        int excess = tolerance.ExcessBlocks;
        if (excess == 0)
        {
            return ResultOf(tolerance.Raise(_trigger != Trigger.None ? _trigger : (Trigger)_settings[Setting.AlarmTrigger]));
        }

        _settings[Setting.AlarmBlocks] = excess;
        _settings[Setting.AlarmTrigger] = (int)_trigger;
        tables.Events.Add(EventKind.SwitchBlocked, EventLog.NoSocket, excess, (int)_trigger);
        return StepResult.Advanced;
    }

    public Outcome SetPolicy(Policy policy)
    {
        Outcome outcome = policy is { Problem: null } ? gate.Begin(Intent.Housekeeping) : Outcome.Invalid;
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        _settings.WritePolicy(policy);
        _settings[Setting.PolicyMinutes] = Numbers.Max(_settings[Setting.PolicyMinutes] + 1, (int)(tables.Time.Seconds / 60));
        _settings[Setting.AlarmBlocks] = 0;
        _healthGeneration = -1;
        tables.Events.Add(EventKind.PolicyChanged);
        return gate.End(gate.Commit());
    }
}
