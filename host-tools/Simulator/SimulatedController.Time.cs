using XorPod.Core;
using XorPod.Core.Store.Mount;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Machine;

namespace XorPod.Simulator;

// Short cuts through years of waiting and of writing.
internal sealed partial class SimulatedController
{
    private const double DaysPerYear = 365.25;

    // Longer than the firmware waits before it flushes, looks at its sockets or retries.
    private static readonly TimeSpan Stepped = TimeSpan.FromSeconds(25);

    /// <summary>
    /// Keeps the enclosure powered for this long with no host, and then until the firmware has nothing to do. All but
    /// the last seconds pass in one jump, so a scrub that was due several times runs once, and the others are only counted.
    /// </summary>
    public void Run(TimeSpan time)
    {
        long end = checked(enclosure.Clock.Nanoseconds + SimulatedClock.NanosecondsOf(time));
        RunUntilIdle();
        long skipped = end - enclosure.Clock.Nanoseconds - SimulatedClock.NanosecondsOf(Stepped);
        if (skipped > 0)
        {
            enclosure.Clock.Nanoseconds += skipped;
            enclosure.Watchdog.Skip(skipped);
            foreach (ChipModel chip in enclosure.Chips)
            {
                chip.Retain(time.TotalDays / DaysPerYear);
            }

            if (Machine is { IsStopped: false } && _loop?.Controller?.Pod.Mounted is { IsWritable: true, Refusal: Outcome.Done } array)
            {
                array.CountSkippedScrubs();
            }
        }

        while (Step() || enclosure.Clock.Nanoseconds < end)
        {
        }
    }

    /// <summary>
    /// Stands in for writing until every block of these chips has used a further share of its rated cycles. The chips
    /// wear by that much, and the array's stored erase counts rise by those cycles, as if the firmware had made them.
    /// Nothing else is touched: what follows is the firmware's own decision.
    /// </summary>
    /// <returns>The sockets whose counts rose, which are those in a mounted array.</returns>
    public int[] Age(IEnumerable<int> sockets, double share)
    {
        int[] wearing = [.. sockets.Where(socket => enclosure[socket].Part.RatedCycles > 0)];
        int[] counted = Pod.Mounted is { IsWritable: true } array ? CountErases(array, wearing, share) : [];
        Array.ForEach(wearing, socket => enclosure.Wear(socket, share));
        return counted;
    }

    private static int[] CountErases(MountedArray array, int[] sockets, double share)
    {
        List<int> counted = [];
        int[] erases = new int[array.Tables.Chips.Entries];
        for (int chip = 0; chip < erases.Length; chip++)
        {
            if (array.Roster.SocketOf(chip) is { Device: { } device } socket && sockets.Contains(socket.Number))
            {
                erases[chip] = (int)Math.Round(share * device.Part.RatedCycles);
                counted.Add(socket.Number);
            }
        }

        Outcome outcome;
        do
        {
            outcome = array.AddErases(erases);
        }
        while (outcome == Outcome.Busy);

        return outcome == Outcome.Done
            ? [.. counted.Order()]
            : throw new IOException($"The array cannot store its erase counts ({outcome}).");
    }
}
