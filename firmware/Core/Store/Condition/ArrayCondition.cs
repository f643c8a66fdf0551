using System;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Condition;

/// <summary>
/// What the chips that are present can recover, and what the groups need. The figures are those of the last
/// <see cref="Refresh"/>, which costs nothing unless the groups or the chips have changed.
/// </summary>
internal sealed class ArrayCondition(SocketBank bank, ArrayTables tables, Roster roster, Placer placer, Journal journal, Losses losses)
{
    public const int None = -1;

    public int GroupsToMend;

    /// <summary>Of the groups to mend, those that lack a device altogether.</summary>
    public int GroupsToRebuild;
    public int GroupsToPuncture;
    public int GroupsDoomed;

    /// <summary>Groups that lack protection which no chip is there to restore.</summary>
    public int GroupsExposed;

    /// <summary>The former groups of a growing array that can be emptied now, and those of them that this would mend.</summary>
    public int GroupsToMove;
    public int FormerToMend;

    /// <summary>The least tolerance among the former groups.</summary>
    public int FormerTolerance;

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
    private int _safeFailuresOfData;
    private bool _wasFlawless;
    private int _safeFailuresOfNewGroups;
    private bool _hasDoubtfulGroups;
    private int _flawGeneration;

    public int LostBlocks => tables.Settings[Setting.GivenUpBlocks] + losses.DoomedBlocks + losses.UnavailableBlocks;

    /// <summary>The lost blocks that an absent chip could bring back.</summary>
    public int UnavailableBlocks => losses.UnavailableBlocks;

    /// <summary>Whether some data, or data written now, lacks a device.</summary>
    public bool IsDegraded => !placer.SpareSpaceCoversMissing || GroupsToRebuild + GroupsExposed + FormerToMend > 0;

    /// <summary>The groups and the journal segments that wait for repair.</summary>
    public int Repairs => GroupsToMend + GroupsDoomed + FormerToMend + journal.SegmentsToRenew;

    /// <summary>How many more chips can fail, whichever they are, with all data and the journal still there.</summary>
    public int SafeFailures => Numbers.Min(_safeFailuresOfData, journal.SafeFailures(roster));

    public bool IsBeingFilled(int chip) => _isBeingFilled[chip];

    /// <summary>Whether a group is a former one whose data may be moved now.</summary>
    public bool CanMove(int group) => _groups.IsUsed(group) && _groups.FormOf(group).IsFormer && _groups.ConditionOf(group) switch
    {
        GroupCondition.Recoverable => !MoveWouldExpose(group),
        GroupCondition.Doomed => true,
        _ => false,
    };

    /// <summary>The devices of a former group that are missing, damaged, or on a chip that they should leave.</summary>
    public int FlawsOfFormer(int group)
    {
        int flaws = _groups.ConditionOf(group) == GroupCondition.Doomed ? 1 : 0;
        for (int device = 0; device < tables.Geometry.FormerDevices && !_wasFlawless; device++)
        {
            flaws += placer.IsFlawed(group, device) ? 1 : 0;
        }

        return flaws;
    }

    public bool IsLost(int block) => losses.IsLost(block);

    public bool IsWhole() => losses.IsWhole();

    public void Refresh(Depth depth)
    {
        AssessGroups();
        if (depth == Depth.Blocks)
        {
            ReadDoubtfulGroups();

            // Counting can find that a group which waited for a chip has no lost block, and so can be emptied.
            losses.Count();
            AssessGroups();
        }
    }

    /// <summary>Notes that the chips have more or less room than the last refresh reckoned with.</summary>
    public void NoteRoomChanged() => _bankGeneration = -1;

    /// <summary>Notes that a chip has taken another role, or that writes to it have stopped or resumed.</summary>
    public void NoteMembersChanged()
    {
        bank.Generation++;
        journal.Review();
    }

    /// <summary>Notes that chips have come or gone, after which any group may be recoverable again or no longer be.</summary>
    public void NoteChipsChanged()
    {
        _groups.ForgetConditions();
        journal.Review();

        // This cannot wait for the next step, or a write's collection could pick a group that cannot be read.
        if (roster.LacksChipInUse)
        {
            AssessGroups();
        }
    }

    /// <summary>Notes that a slot of the group could be neither read nor recovered.</summary>
    public GroupCondition NoteUnrecoverable(int group)
    {
        _groups.SetCondition(group, losses.AwaitsChip(group) ? GroupCondition.Waiting : GroupCondition.Doomed);
        return _groups.ConditionOf(group);
    }

    /// <summary>Whether the group has a device that is absent or reads unsteadily, and that the host has not written off.</summary>
    public bool AwaitsChip(int group) => losses.AwaitsChip(group);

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

    // Damage that is stored says only that some slots are bad. Where it could be fatal, reading shows whether it is.
    private void ReadDoubtfulGroups()
    {
        for (int group = 0; group < _groups.Entries && _hasDoubtfulGroups; group++)
        {
            if (_groups.IsUsed(group) && _groups.ConditionOf(group) == GroupCondition.Recoverable && !_groups.WasReadThrough(group))
            {
                if (!losses.IsWhole(group, countsRot: true))
                {
                    NoteUnrecoverable(group);
                }

                _groups.NoteReadThrough(group);
            }
        }
    }

    private void AssessGroups()
    {
        if (_bankGeneration == bank.Generation && _groupsGeneration == _groups.Generation)
        {
            return;
        }

        // Whole groups coming and going cannot spoil an array that needs nothing, and that is the usual case.
        bool staysFlawless = _wasFlawless && _bankGeneration == bank.Generation && _flawGeneration == _groups.FlawGeneration;
        GroupsToMend = GroupsToRebuild = GroupsToPuncture = GroupsDoomed = GroupsExposed = GroupsToMove = FormerToMend = 0;
        FormerTolerance = int.MaxValue;
        MostExposed = NextToPuncture = NextDoomed = None;
        _safeFailuresOfData = _safeFailuresOfNewGroups = placer.SafeFailuresOfNewGroups();
        _worstExposure = int.MinValue;
        _wasFlawless = true;
        _hasDoubtfulGroups = false;
        Array.Clear(_isBeingFilled, 0, _isBeingFilled.Length);
        for (int group = 0; group < _groups.Entries; group++)
        {
            if (_groups.IsUsed(group))
            {
                bank.Beat();
                Assess(group, staysFlawless);
            }
        }

        _bankGeneration = bank.Generation;
        _groupsGeneration = _groups.Generation;
        _flawGeneration = _groups.FlawGeneration;
    }

    private void Assess(int group, bool isFlawless)
    {
        Form form = _groups.FormOf(group);
        int safe = isFlawless ? form.Tolerance : AssessDevices(group, form);
        _safeFailuresOfData = Numbers.Min(_safeFailuresOfData, Numbers.Max(safe, 0));
        if (form.IsFormer)
        {
            FormerTolerance = Numbers.Min(FormerTolerance, form.Tolerance);
            GroupsToMove += CanMove(group) ? 1 : 0;
        }
        else if (form.Tolerance < tables.Target.Tolerance)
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
        for (int device = 0; device < form.Devices; device++)
        {
            _lost[device] = roster.SocketAt(_groups.PlaceOf(group, device)) == null;
            lost += _lost[device] ? 1 : 0;
            damaged += !_lost[device] && _groups.IsDamaged(group, device) ? 1 : 0;
        }

        int safe = form.SafeFailures(_lost);
        if (safe < 0 && _groups.ConditionOf(group) == GroupCondition.Recoverable)
        {
            NoteUnrecoverable(group);
        }

        if (_groups.ConditionOf(group) != GroupCondition.Recoverable)
        {
            CountUnrecoverable(group);
            return 0;
        }

        _hasDoubtfulGroups |= damaged > safe;
        safe = Numbers.Max(0, safe - damaged);
        if (form.IsFormer)
        {
            CountFormer(group, form, isShort: lost + damaged > 0);
            return safe;
        }

        bool canMend = PlanMending(group, _chips);
        if (canMend)
        {
            // First by how far the group is past its tolerance, then by the failures that it can still take.
            CountMendable(group, lost, exposure: ((lost + damaged - form.Tolerance) << 8) - safe);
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

    private void CountFormer(int group, Form form, bool isShort)
    {
        bool isFlawed = isShort;
        for (int device = 0; device < form.Devices && !isFlawed; device++)
        {
            isFlawed = placer.IsFlawed(group, device);
        }

        _wasFlawless &= !isFlawed;
        bool mustStay = isFlawed && MoveWouldExpose(group);
        FormerToMend += isFlawed && !mustStay ? 1 : 0;
        GroupsExposed += isShort && mustStay ? 1 : 0;
    }

    // One death does not stop a growth, since it costs the moved data no more than it costs any array.
    private bool MoveWouldExpose(int group)
    {
        int missing = placer.MissingMembers;
        if (missing == 0 || _safeFailuresOfNewGroups == 0)
        {
            return missing > 0;
        }

        int tolerance = Numbers.Min(_groups.FormOf(group).Tolerance, tables.Target.Tolerance);
        return missing > 1 && _safeFailuresOfNewGroups < tolerance - FlawsOfFormer(group);
    }

    private void CountMendable(int group, int lost, int exposure)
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

    private void CountUnrecoverable(int group)
    {
        _wasFlawless = false;
        if (_groups.ConditionOf(group) != GroupCondition.Doomed)
        {
            GroupsExposed++;
        }
        else if (_groups.FormOf(group).IsFormer)
        {
            FormerToMend++;
        }
        else
        {
            GroupsDoomed++;
            NextDoomed = group;
        }
    }
}
