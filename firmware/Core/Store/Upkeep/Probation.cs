using XorPod.Core.Platform;
using XorPod.Core.Store.Commit;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Upkeep;

/// <summary>Tries a write, ever less often, on the members whose writes all failed, and takes back those that pass.</summary>
internal sealed class Probation(
    IClock clock, ArrayTables tables, Roster roster, Placer placer, Provisioner provisioner, Gate gate, Membership membership) : Chore
{
    private const long FirstWaitMicroseconds = 10_000_000;
    private const long LongestWaitMicroseconds = 86_400_000_000;

    private readonly int[] _chip = new int[1];
    private readonly int[] _place = new int[1];
    private long _waitMicroseconds = FirstWaitMicroseconds;
    private long _dueMicroseconds = clock.NowMicroseconds + FirstWaitMicroseconds;
    private int _member;

    public override bool IsDue => placer.MissingMembers > 0 && clock.NowMicroseconds >= _dueMicroseconds && FindBanned();

    public override StepResult Step()
    {
        _chip[0] = tables.Chips.ChipOf(_member++);
        provisioner.Begin(ExtentKind.Label, owner: 0);
        provisioner.Provide(_chip, _place);
        provisioner.Claim(_place);
        tables.Extents.Release(_place, ExtentUse.Free);
        if (_place[0] != Place.None)
        {
            membership.ResumeWriting(_chip[0]);
        }

        return ResultOf(gate.Commit());
    }

    // A round that has tried a chip doubles the wait before the next.
    private bool FindBanned()
    {
        bool hasTried = _member > 0;
        for (; _member < tables.Geometry.Members; _member++)
        {
            int chip = tables.Chips.ChipOf(_member);
            if (tables.Chips.Get(chip, ChipField.WriteBan) == (int)WriteBan.UntilTrial && roster.SocketOf(chip) is { IsSetAside: false })
            {
                return true;
            }
        }

        _member = 0;
        _waitMicroseconds *= hasTried && _waitMicroseconds < LongestWaitMicroseconds ? 2 : 1;
        _dueMicroseconds = clock.NowMicroseconds + _waitMicroseconds;
        return false;
    }
}
