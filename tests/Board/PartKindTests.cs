using XorPod.Core;
using XorPod.Simulator;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>What NAND, PCM and RAM do differently, from the driver up to the host.</summary>
public class PartKindTests
{
    [Theory]
    [MemberData(nameof(DriverTests.Parts), MemberType = typeof(DriverTests))]
    public void An_array_of_any_part_outlives_a_power_cut_and_three_chips(string part)
    {
        PartModel model = SmallParts.Get(part, 1 << 20, nandBlocks: 32);
        using Bench bench = new Bench(new SimulatedEnclosure([.. Enumerable.Repeat(model, Bench.Members)])).Filled();
        bench.Enclosure.CutPowerAt(5);
        bench.Host.Write(1 << 20, ChipWork.Pattern(64 << 10));
        bench.Host.Flush();
        Array.ForEach([1, 4, 8], bench.Enclosure.Kill);

        bench.AssertDataIsWhole();
        Assert.Equal(2, bench.Controller.Boots);
    }

    [Theory]
    [InlineData("pcm")]
    [InlineData("fram")]
    [InlineData("mram")]
    [InlineData("cy15b116qn")]
    public void Parts_that_overwrite_in_place_are_never_erased(string part)
    {
        using Bench bench = new Bench(Bench.Chips(part)).Filled();
        FormatPlan again = Bench.Plan();
        again.Overwrite = true;
        bench.Host.Format(again);

        Assert.Equal(PodState.Healthy, bench.Host.GetStatus().State);
        Assert.All(bench.Enclosure.Chips, chip => Assert.True(chip.Counters is { Erases: 0, Programs: > 0 }));
    }

    [Fact]
    public void Mixed_parts_share_an_array_and_each_says_what_it_leaves_unused()
    {
        string[] names =
            ["nor", "w25q256jv", "mx25l12833f", "mx25l12805d", "w25n02kv", "nand", "mt29f4g01abafd", "pcm", "fram", "mram"];
        PartModel[] parts = [.. names.Select((name, socket) => PartCatalog.Get(name, socket == 1 ? 32 << 20 : 4 << 20))];
        using Bench bench = new Bench(new SimulatedEnclosure(parts)).Filled();
        Array.ForEach([0, 5, 7], bench.Enclosure.Kill);

        bench.AssertDataIsWhole();
        IReadOnlyList<SocketStatus> sockets = bench.Host.GetSockets();
        Assert.Equal(28 << 20, sockets[1].UnusedBytes - sockets[2].UnusedBytes);
    }

    [Fact]
    public void Nand_corrections_are_charged_to_their_chip()
    {
        using Bench bench = new Bench(Bench.Chips("w25n01gv")).Filled();
        bench.Enclosure.Rot(6, bits: 8);

        bench.Host.Scrub();
        bench.Controller.RunUntilIdle();

        Assert.Equal([6], bench.Host.GetSockets().Where(socket => socket.CorrectedErrors > 0).Select(socket => socket.Socket));
        bench.AssertDataIsWhole();
    }

    [Fact]
    public void Nand_blocks_that_were_shipped_bad_keep_their_mark_and_grown_ones_are_worked_around()
    {
        SimulatedEnclosure enclosure = Bench.Chips("w25n01gv");
        enclosure.MarkFactoryBad(2, 1);
        using Bench bench = new Bench(enclosure).Filled();
        int grown = Array.IndexOf(enclosure[5].BlockErases, 0);
        enclosure.MakeBad(5, grown, marked: false);

        byte[] data = ChipWork.Pattern(2 << 20);
        bench.Host.Write(1 << 20, data);
        bench.Host.Flush();

        IReadOnlyList<SocketStatus> sockets = bench.Host.GetSockets();
        Assert.Equal((1, 0), (sockets[2].BadExtents, sockets[2].WriteErrors));
        Assert.Equal(0, enclosure.Dump(2)[(64 * 2112) + 2048]);
        Assert.Equal([5], sockets.Where(socket => socket.WriteErrors > 0).Select(socket => socket.Socket));
        byte[] read = new byte[data.Length];
        bench.Host.Read(1 << 20, read);
        Assert.True(data.SequenceEqual(read));
    }

    [Fact]
    public void A_volume_above_4_GiB_keeps_blocks_apart_that_are_4_GiB_apart()
    {
        var enclosure = SimulatedEnclosure.Of(21, 256 << 20, "w25q256jv");
        using var bench = new Bench(enclosure);
        bench.Host.Format(new FormatPlan(Core.Layouts.RaidLayout.Create(1, 20), [.. Enumerable.Range(0, 21)]));
        long[] offsets = [4096, (4L << 30) + 4096];
        Array.ForEach(offsets, offset => bench.Host.Write(offset, ChipWork.Pattern(4096, (int)(offset >> 20))));
        bench.Host.Flush();
        enclosure.CutPower();

        byte[] read = new byte[4096];
        Assert.All(offsets, offset =>
        {
            bench.Host.Read(offset, read);
            Assert.Equal(ChipWork.Pattern(4096, (int)(offset >> 20)), read);
        });
    }
}
