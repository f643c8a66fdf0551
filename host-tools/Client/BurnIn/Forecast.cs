using XorPod.Core.BurnIn;

namespace XorPod.Client.BurnIn;

/// <summary>Where a burn-in stands. The time left is null until each kind of work has been timed.</summary>
internal readonly record struct BurnInProgress(string Phase, double Share, TimeSpan? Left, int BadChips);

/// <summary>Counts down the bytes that each chip has yet to erase, program and verify, and prices them at the speeds seen so far.</summary>
internal sealed class Forecast(IReadOnlyList<TestedChip> chips)
{
    private const int Actions = 3;

    private readonly Dictionary<TestedChip, long[]> _leftBytes =
        chips.ToDictionary(chip => chip, chip => BytesFrom(chip.Record, chip.Area));
    private readonly double[] _seconds = new double[Actions];
    private readonly long[] _timedBytes = new long[Actions];

    public void Note(TestAction action, TimeSpan time, (TestedChip Chip, int Bytes)[] ranges)
    {
        if (ranges[0].Chip.Record.Stage is Stage.Write or Stage.Verify or Stage.Clear)
        {
            _seconds[(int)action] += time.TotalSeconds;
            foreach ((TestedChip chip, int bytes) in ranges)
            {
                _timedBytes[(int)action] += bytes;
                _leftBytes[chip][(int)action] = Math.Max(0, _leftBytes[chip][(int)action] - bytes);
            }
        }
    }

    public BurnInProgress Now()
    {
        TestedChip[] sound = [.. chips.Where(chip => !chip.IsBad)];
        TestedChip[] busy = [.. sound.Where(chip => chip.Record.Stage < Stage.Tested)];
        long[] left = [.. Enumerable.Range(0, Actions).Select(action => busy.Sum(chip => _leftBytes[chip][action]))];
        long total = sound.Sum(chip => BytesFrom(new ChipRecord { Passes = chip.Record.Passes }, chip.Area).Sum());
        double seconds = left.Select((bytes, action) => bytes == 0 ? 0 : bytes * _seconds[action] / _timedBytes[action]).Sum();
        return new BurnInProgress(
            busy.Length == 0 ? "Labelling" : Describe(busy.MinBy(chip => (chip.Record.Sweep, chip.Record.Stage))!.Record),
            total == 0 ? 1 : Math.Max(0, 1 - ((double)left.Sum() / total)),
            double.IsFinite(seconds) ? TimeSpan.FromSeconds(seconds) : null,
            chips.Count - sound.Length);
    }

    private static string Describe(ChipRecord record) => record.Stage switch
    {
        Stage.Wipe => "Erasing the old data",
        Stage.Probe or Stage.Slots => "Checking sizes and addresses",
        Stage.Clear => "Leaving the chips blank",
        _ =>
            $"Pass {(record.Sweep / 2) + 1} of {record.Passes}: "
                + $"{(record.Stage == Stage.Write ? "writing" : "verifying")} the {(record.Sweep % 2 == 0 ? "pattern" : "inverse")}",
    };

    private static long[] BytesFrom(ChipRecord record, ChipArea area)
    {
        long size = area.Part.SizeBytes;
        long sweeps = Math.Max(0, (2 * record.Passes) - record.Sweep) * size;
        long done = (long)record.Zone * area.ZoneBytes;
        long write = Math.Max(0, sweeps - record.Stage switch { Stage.Write => done, Stage.Verify => size, _ => 0 });
        long verify = Math.Max(0, sweeps - (record.Stage == Stage.Verify ? done : 0));
        long clear = size - (record.Stage == Stage.Clear ? done : 0);
        return area.Part.NeedsErase ? [write + clear, write, write + verify + clear] : [0, write + clear, verify + clear];
    }
}
