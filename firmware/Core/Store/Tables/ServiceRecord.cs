namespace XorPod.Core.Store.Tables;

/// <summary>
/// Keeps the sums that advice rests on, where the event log cannot forget them. Bad news that comes through the gate is always
/// stored. The rest goes in as counters do, and time spent on repairs waits in memory if a commit has no room for it.
/// </summary>
internal sealed class ServiceRecord(Image image, Geometry geometry, ChipTable chips, PowerOnTime time)
{
    private const int JoinedShift = 8;
    private const int MarksMask = (1 << JoinedShift) - 1;
    private const int LatestHour = (1 << 23) - 1;
    private const int LossHours = 24;

    /// <summary>The most words that one commit changes here, chips that left together and scrubs aside.</summary>
    private const int WordsPerCommit = 6;
    private const int WordsPerOutage = 6;

    private long _unstoredSeconds;

    /// <summary>When the chip last became a member, rounded up to the hour; 0 if that was before the record began.</summary>
    public long JoinedSeconds(int chip) => (long)(chips.Get(chip, ChipField.Marks) >> JoinedShift) * PowerOnTime.SecondsPerHour;

    public PodService Describe()
    {
        bool hasBegun = Get(ServiceField.Start) != 0;
        int repairs = Get(ServiceField.Repairs);
        long seconds = _unstoredSeconds + time.UnstoredSeconds;
        return new PodService
        {
            StartSeconds = hasBegun ? time.SecondsAt(Get(ServiceField.Start)) : time.Seconds - seconds,
            EarlierFailures = hasBegun ? Get(ServiceField.EarlierFailures) : image.Get((int)Setting.ChipFailures),
            FailedChipHours = Get(ServiceField.FailedChipHours),
            WaitingChipSeconds = GetLong(ServiceField.WaitingChipSeconds) + (seconds * (repairs >> 1)),
            RebuildSeconds = Get(ServiceField.RebuildSeconds),
            Scrubs = Get(ServiceField.Scrubs),
            ScrubbedGroupSeconds = GetLong(ServiceField.ScrubbedGroupSeconds),
            JointDepartures = Get(ServiceField.JointDepartures),
            MostTogether = Get(ServiceField.MostTogether),
            MostAcrossBanks = Get(ServiceField.MostAcrossBanks),
            LastJointSeconds = time.SecondsAt(Get(ServiceField.LastJoint)),
            Losses = Get(ServiceField.Losses),
            LostBlocks = Get(ServiceField.LostBlocks),
            LastLossSeconds = time.SecondsAt(Get(ServiceField.LastLoss)),
        };
    }

    /// <summary>Charges the time since the last commit to the repairs that were then under way.</summary>
    public void NoteCommit(long seconds, int missingMembers)
    {
        int before = Get(ServiceField.Repairs);
        int now = (2 * Numbers.Max(0, missingMembers - geometry.SpareSpaceChips)) + (image.Get((int)Setting.IsRebuilding) != 0 ? 1 : 0);
        bool hasBegun = Get(ServiceField.Start) != 0;
        if (hasBegun && before == 0 && now == 0)
        {
            return;
        }

        _unstoredSeconds += seconds;
        if (!image.HasAllowanceFor(WordsPerCommit))
        {
            return;
        }

        if (!hasBegun)
        {
            Put(ServiceField.Start, (int)(time.Seconds - _unstoredSeconds) is not 0 and var stamp ? stamp : 1);
            Put(ServiceField.EarlierFailures, image.Get((int)Setting.ChipFailures));
        }

        AddLong(ServiceField.WaitingChipSeconds, _unstoredSeconds * (before >> 1));
        Put(ServiceField.RebuildSeconds, Sum(ServiceField.RebuildSeconds, _unstoredSeconds * (before & 1)));
        Put(ServiceField.Repairs, now);
        _unstoredSeconds = 0;
    }

    /// <summary>Starts a chip's service, and ends that of the chip whose place it takes. The gate must be open.</summary>
    public void NoteTakeOver(int old, int chip)
    {
        long now = time.Seconds;
        if (chips.Get(old, ChipField.FailedSeconds) is not 0 and var failed)
        {
            long joined = JoinedSeconds(old) is > 0 and var known ? known : time.SecondsAt(Get(ServiceField.Start));
            long hours = (time.SecondsAt(failed) - joined) / PowerOnTime.SecondsPerHour;
            Set(ServiceField.FailedChipHours, Sum(ServiceField.FailedChipHours, hours > 0 ? hours : 0));
        }

        long hour = (now / PowerOnTime.SecondsPerHour) + 1;
        int marks = chips.Get(chip, ChipField.Marks) & MarksMask;
        chips.Set(chip, ChipField.Marks, marks | ((hour < LatestHour ? (int)hour : LatestHour) << JoinedShift));
    }

    /// <summary>Looks for other chips that are out since just before this one failed. The gate must be open.</summary>
    public void NoteFailure(int failed)
    {
        int together = 0;
        bool sharesBank = geometry.BankSize > 0;
        for (int chip = 0; chip < chips.Entries; chip++)
        {
            if (chips.Get(chip, ChipField.FailedSeconds) is not 0 and var then && time.IsWithinHours(then - 1, PodService.TogetherHours))
            {
                together++;
                sharesBank = sharesBank && BankOf(chip) == BankOf(failed);
            }
        }

        if (together > 1)
        {
            Set(ServiceField.JointDepartures, CountOnce(ServiceField.JointDepartures, ServiceField.LastJoint, PodService.TogetherHours));
            Set(ServiceField.MostTogether, Numbers.Max(Get(ServiceField.MostTogether), together));
            Set(ServiceField.MostAcrossBanks, Numbers.Max(Get(ServiceField.MostAcrossBanks), sharesBank ? 0 : together));
            Set(ServiceField.LastJoint, time.Stamp);
        }
    }

    /// <summary>Records, now that chips are back, that too many were away for anything to be written.</summary>
    /// <returns>False if it must be told again after the next commit.</returns>
    public bool NoteOutage(int away, long seconds)
    {
        image.HasNews = true;
        if (!image.HasAllowanceFor(WordsPerOutage))
        {
            return false;
        }

        Put(ServiceField.JointDepartures, CountOnce(ServiceField.JointDepartures, ServiceField.LastJoint, PodService.TogetherHours));
        Put(ServiceField.MostTogether, Numbers.Max(Get(ServiceField.MostTogether), away));
        Put(ServiceField.MostAcrossBanks, Numbers.Max(Get(ServiceField.MostAcrossBanks), away));
        Put(ServiceField.LastJoint, time.Stamp);
        AddLong(ServiceField.WaitingChipSeconds, away * seconds);
        return true;
    }

    /// <summary>Counts scrubs that each came so long after the one before. One that finds no room earns nothing.</summary>
    public void NoteScrubs(int scrubs, long secondsApart, int groups)
    {
        if (image.HasAllowanceFor(3))
        {
            long seconds = secondsApart < PodService.LongestScrubSeconds ? secondsApart : PodService.LongestScrubSeconds;
            Put(ServiceField.Scrubs, Sum(ServiceField.Scrubs, scrubs));
            AddLong(ServiceField.ScrubbedGroupSeconds, scrubs * seconds * Numbers.Max(groups, 1));
        }
    }

    /// <summary>Is stored by the commit that gives the blocks up. The gate must be open.</summary>
    public void NoteLoss(int blocks)
    {
        Set(ServiceField.Losses, CountOnce(ServiceField.Losses, ServiceField.LastLoss, LossHours));
        Set(ServiceField.LostBlocks, Sum(ServiceField.LostBlocks, blocks));
        Set(ServiceField.LastLoss, time.Stamp);
    }

    private int BankOf(int chip) => chips.Get(chip, ChipField.Socket) / geometry.BankSize;

    /// <summary>The count with one more, unless the last was so recent that this is still the same.</summary>
    private int CountOnce(ServiceField count, ServiceField last, int hours) =>
        Sum(count, Get(last) != 0 && time.IsWithinHours(Get(last), hours) ? 0 : 1);

    private int Sum(ServiceField field, long more) => Get(field) + more < int.MaxValue ? (int)(Get(field) + more) : int.MaxValue;

    private int Get(ServiceField field) => image.Get((int)field);

    private long GetLong(ServiceField low) => ((long)Get(low + 1) << 32) | (uint)Get(low);

    private void Set(ServiceField field, int value) => image.Set((int)field, value);

    private void Put(ServiceField field, int value) => image.SetIfRoom((int)field, value);

    private void AddLong(ServiceField low, long more)
    {
        long sum = GetLong(low) + more;
        Put(low, (int)sum);
        Put(low + 1, (int)(sum >> 32));
    }
}
