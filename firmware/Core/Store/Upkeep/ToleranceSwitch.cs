using XorPod.Core.Health;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Starts and ends changes of tolerance, for the host and for the policy. Only the host lowers it.</summary>
internal sealed class ToleranceSwitch(
    Enclosure enclosure, ArrayTables tables, Placer placer, ChipHealth health, Triggers triggers, Log log, Committer committer,
    Collector collector, Assessment assessment, Rewrite rewrite)
{
    private readonly Settings _settings = tables.Settings;
    private int _healthGeneration = -1;
    private int _bankGeneration = -1;
    private Trigger _trigger;

    public bool IsSwitching => _settings[Setting.Tolerance] < _settings[Setting.TargetTolerance];

    /// <summary>The blocks that would have to go for the data to fit the higher tolerance.</summary>
    public int ExcessBlocks => Numbers.Max(0, _settings[Setting.UsedBlocks] + log.NewBlocks - tables.High.CapacityBlocks);

    /// <summary>Whether the policy has a switch to start, or an alarm to raise or to drop.</summary>
    public bool PolicyIsDue
    {
        get
        {
            if (tables.Target == tables.High)
            {
                return false;
            }

            if (_healthGeneration != health.Generation || _bankGeneration != enclosure.Bank.Generation)
            {
                _healthGeneration = health.Generation;
                _bankGeneration = enclosure.Bank.Generation;
                _trigger = triggers.Current;
            }

            // An alarm outlasts the window that raised it: only a switch or the host ends it.
            return _settings[Setting.AlarmBlocks] > 0 ? ExcessBlocks == 0 : _trigger != Trigger.None;
        }
    }

    public bool FollowPolicy()
    {
        if (ExcessBlocks == 0)
        {
            return Raise(_trigger != Trigger.None ? _trigger : (Trigger)_settings[Setting.AlarmTrigger]) == Outcome.Done;
        }

        _settings[Setting.AlarmBlocks] = ExcessBlocks;
        _settings[Setting.AlarmTrigger] = (int)_trigger;
        tables.Events.Add(EventKind.SwitchBlocked, EventLog.NoSocket, ExcessBlocks, (int)_trigger);
        return true;
    }

    public void Finish()
    {
        _settings[Setting.Tolerance] = _settings[Setting.TargetTolerance];
        tables.Events.Add(EventKind.SwitchFinished, EventLog.NoSocket, _settings[Setting.Tolerance]);
    }

    public Outcome Request(int tolerance)
    {
        if (tolerance == tables.Target.Tolerance)
        {
            return Outcome.Done;
        }

        bool raises = tolerance == tables.High.Tolerance;
        Outcome outcome = raises ? CheckRaising() : tolerance == tables.Low.Tolerance ? CheckLowering() : Outcome.NotAdjustable;
        if (outcome == Outcome.Done && (outcome = collector.AwaitTurn()) == Outcome.Done)
        {
            outcome = raises ? Raise(Trigger.None) : Lower();
        }

        return outcome;
    }

    public Outcome SetPolicy(Policy policy)
    {
        Outcome outcome = policy.Problem == null ? collector.AwaitTurn() : Outcome.Invalid;
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        _settings.WritePolicy(policy);
        _settings[Setting.AlarmBlocks] = 0;
        health.Generation++;
        tables.Events.Add(EventKind.PolicyChanged);
        return committer.Commit();
    }

    private Outcome CheckRaising() =>
        ExcessBlocks > 0 ? enclosure.Refuse(Outcome.DoesNotFit, (long)ExcessBlocks * Pod.BlockBytes) : Outcome.Done;

    private Outcome CheckLowering()
    {
        assessment.Update();
        return !placer.SpareSpaceCoversMissing || assessment.GroupsToRebuild + assessment.GroupsExposed > 0 ? Outcome.Degraded
            : triggers.Lasting is not Trigger.None and var trigger ? enclosure.Refuse(Outcome.PolicyForbids, (int)trigger)
            : Outcome.Done;
    }

    private Outcome Raise(Trigger trigger)
    {
        Outcome outcome = Retarget(tables.High);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        tables.Events.Add(EventKind.SwitchStarted, EventLog.NoSocket, tables.High.Tolerance, (int)trigger);
        return committer.Commit();
    }

    private Outcome Lower()
    {
        Outcome outcome = Retarget(tables.Low);
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        if (rewrite.Punctures)
        {
            rewrite.Drop();
        }

        _settings[Setting.Tolerance] = tables.Low.Tolerance;
        if (_settings[Setting.SizeIsFixed] == 0)
        {
            _settings[Setting.SizeBlocks] = tables.Geometry.MapBlocks;
        }

        tables.Events.Add(EventKind.ToleranceLowered, EventLog.NoSocket, tables.Low.Tolerance);
        triggers.EmptyWindow();
        health.Generation++;
        return committer.Commit();
    }

    private Outcome Retarget(Form form)
    {
        Outcome outcome = log.Seal();
        if (outcome == Outcome.Done)
        {
            log.Close();
            _settings[Setting.TargetTolerance] = form.Tolerance;
            _settings[Setting.LastSwitchSeconds] = Numbers.Max(1, tables.Time.Seconds);
            _settings[Setting.AlarmBlocks] = 0;
            enclosure.Bank.Generation++;
        }

        return outcome;
    }
}
