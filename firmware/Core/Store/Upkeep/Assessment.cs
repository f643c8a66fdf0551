using System;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>What the groups need, worked out again whenever they or the chips have changed.</summary>
internal sealed class Assessment(SocketBank bank, ArrayTables tables, Roster roster, Placer placer, Losses losses)
{
    public const int None = -1;

    public int GroupsToMend;

    /// <summary>Of the groups to mend, those that lack a device altogether.</summary>
    public int GroupsToRebuild;
    public int GroupsToPuncture;
    public int GroupsDoomed;

    /// <summary>Groups that lack protection which no chip is there to restore.</summary>
    public int GroupsExposed;
    public int SafeFailures;

    /// <summary>The group to mend first: the one that the fewest further failures could take.</summary>
    public int MostExposed;
    public int NextToPuncture;
    public int NextDoomed;

    private readonly GroupTable _groups = tables.Groups;
    private readonly bool[] _lost = new bool[tables.Geometry.Devices];
    private readonly bool[] _wanted = new bool[tables.Geometry.Devices];
    private readonly int[] _chips = new int[tables.Geometry.Devices];
    private readonly bool[] _isBeingFilled = new bool[tables.Geometry.ChipEntries];
    private int _groupsGeneration = -1;
    private int _bankGeneration = -1;
    private int _worstExposure;
    private bool _wasFlawless;
    private int _flawGeneration;

    public bool IsBeingFilled(int chip) => _isBeingFilled[chip];

    public void Invalidate() => _bankGeneration = -1;

    public void Update()
    {
        if (_bankGeneration == bank.Generation && _groupsGeneration == _groups.Generation)
        {
            return;
        }

        // Whole groups coming and going cannot spoil an array that needs nothing, and that is the usual case.
        bool staysFlawless = _wasFlawless && _bankGeneration == bank.Generation && _flawGeneration == _groups.FlawGeneration;
        GroupsToMend = GroupsToRebuild = GroupsToPuncture = GroupsDoomed = GroupsExposed = 0;
        MostExposed = NextToPuncture = NextDoomed = None;
        SafeFailures = placer.SafeFailuresOfNewGroups();
        _worstExposure = int.MinValue;
        _wasFlawless = true;
        Array.Clear(_isBeingFilled, 0, _isBeingFilled.Length);
        for (int group = 0; group < _groups.Entries; group++)
        {
            if (_groups.IdOf(group) != GroupTable.Unused)
            {
                bank.Beat();
                Assess(group, staysFlawless);
            }
        }

        _bankGeneration = bank.Generation;
        _groupsGeneration = _groups.Generation;
        _flawGeneration = _groups.FlawGeneration;
    }

    /// <summary>Picks a chip for each device of a group that should move and can.</summary>
    /// <returns>Whether there is any.</returns>
    public bool PlanMending(int group, int[] chips)
    {
        bool any = false;
        for (int device = 0; device < _wanted.Length; device++)
        {
            any |= _wanted[device] = placer.ShouldMove(group, device);
        }

        if (!any)
        {
            return false;
        }

        _wasFlawless = false;
        placer.ChooseChips(group, _groups.RowOf(group), _wanted, chips);
        any = false;
        foreach (int chip in chips)
        {
            any |= chip != Socket.NoChip;
        }

        return any;
    }

    private void Assess(int group, bool isFlawless)
    {
        Form form = _groups.FormOf(group);
        int safe = isFlawless ? form.Tolerance : AssessDevices(group, form);
        SafeFailures = Numbers.Min(SafeFailures, Numbers.Max(safe, 0));
        if (form.Tolerance < tables.Target.Tolerance)
        {
            GroupsToPuncture++;
            if (NextToPuncture == None && _groups.ConditionOf(group) == GroupCondition.Recoverable)
            {
                NextToPuncture = group;
            }
        }
    }

    private int AssessDevices(int group, Form form)
    {
        int lost = 0;
        int damaged = 0;
        for (int device = 0; device < _lost.Length; device++)
        {
            _lost[device] = roster.SocketAt(_groups.PlaceOf(group, device)) == null;
            lost += _lost[device] ? 1 : 0;
            damaged += !_lost[device] && _groups.IsDamaged(group, device) ? 1 : 0;
        }

        int safe = form.SafeFailures(_lost);
        if (safe < 0 && _groups.ConditionOf(group) == GroupCondition.Recoverable)
        {
            losses.NoteUnrecoverable(group);
        }

        if (_groups.ConditionOf(group) != GroupCondition.Recoverable)
        {
            NoteUnrecoverable(group);
            return 0;
        }

        safe = Numbers.Max(0, safe - damaged);
        bool canMend = PlanMending(group, _chips);
        if (canMend)
        {
            NoteMendable(group, lost, exposure: ((lost + damaged - form.Tolerance) << 8) - safe);
        }

        for (int device = 0; device < _lost.Length; device++)
        {
            if ((_lost[device] || _groups.IsDamaged(group, device)) && (!canMend || _chips[device] == Socket.NoChip))
            {
                GroupsExposed++;
                break;
            }
        }

        return safe;
    }

    private void NoteMendable(int group, int lost, int exposure)
    {
        GroupsToMend++;
        foreach (int chip in _chips)
        {
            if (chip != Socket.NoChip)
            {
                _isBeingFilled[chip] = true;
            }
        }

        GroupsToRebuild += lost > 0 ? 1 : 0;
        if (exposure > _worstExposure)
        {
            _worstExposure = exposure;
            MostExposed = group;
        }
    }

    private void NoteUnrecoverable(int group)
    {
        _wasFlawless = false;
        if (_groups.ConditionOf(group) == GroupCondition.Doomed)
        {
            GroupsDoomed++;
            NextDoomed = group;
        }
        else
        {
            GroupsExposed++;
        }
    }
}
