using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class RebuildBenchmark : IBenchmark
{
    private const int Dead = 1;

    public string Name => "rebuild";

    public string Description => "What the rebuild of one chip reads, and how evenly, for each placement.";

    public void Run(string[] arguments)
    {
        foreach (int percent in (int[])[100, 25])
        {
            Measure(new Build("punctured:3", Arrays.UsualChipKiB), percent);
        }

        foreach (string placement in (string[])["rotate", "draid"])
        {
            Measure(new Build("punctured:3", Arrays.UsualChipKiB) { Placement = placement, Members = 26, SpareSpace = 1 }, 100);
        }

        foreach (string placement in (string[])["rotate", "draid", "o-sodp"])
        {
            Measure(new Build("raid:1x3+1", Arrays.UsualChipKiB) { Placement = placement, Members = 16, SpareSpace = 1 }, 100);
        }
    }

    private static void Measure(Build build, int percent)
    {
        Rig rig = Rig.Formatted(build).Fill(percent);
        var tables = rig.Pod.Mounted!.Tables;
        int lostSlots = (
            from entry in Enumerable.Range(0, tables.Groups.Entries)
            where tables.Groups.IdOf(entry) != 0
            from device in Enumerable.Range(0, tables.Geometry.Devices)
            where Core.Store.Tables.Place.Chip(tables.Groups.PlaceOf(entry, device)) == Dead
            from band in Enumerable.Range(0, tables.Geometry.Bands)
            select tables.High.FirstData[device] < tables.Groups.FillOf(entry, band) ? 1 : 0).Sum();
        if (build.SpareSpace == 0)
        {
            rig.Enclosure.Replace(Dead);
            rig.Rebuild();
        }
        else
        {
            rig.Enclosure.Kill(Dead);
            rig.Pod.Survey();
        }

        // Reading back what was programmed is the price of writing, not of recovery.
        long[] programmed = [.. rig.Enclosure.Chips.Select(chip => chip.Counters.BytesProgrammed)];
        long[] read = rig.ReadBy(_ => rig.Settle().Expect(Core.PodState.Healthy));
        double[] slots = [.. rig.Enclosure.Chips.Where(chip => chip.Socket != Dead)
            .Select(chip =>
                (read[chip.Socket] - (chip.Counters.BytesProgrammed - programmed[chip.Socket])) / (double)Core.Store.Media.Slot.SizeBytes)];
        double[] helpers = [.. slots.Where(count => count > tables.Geometry.Bands / 2.0)];
        Console.WriteLine(
            $"{build.Spec}, {build.Placement ?? "fixed"} on {rig.Enclosure.SocketCount} chips, {percent}% full: "
                + $"{lostSlots} lost blocks, {slots.Sum() / lostSlots:F2} read for each, "
            + $"from {helpers.Length} of {slots.Length} chips; "
            + $"the busiest of those reads {helpers.Max() / helpers.Min():F2} times the idlest.");
        rig.Verify();
    }
}
