using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Layouts;
using XorPod.Simulator;
using XorPod.Simulator.Faults;

namespace XorPod.Board.Tests;

/// <summary>NOR whose id and SFDP table give different sizes.</summary>
public class DisputedSizeTests
{
    private const int MiB = 1 << 20;
    private const int IdOf2MiB = 0xEF4015;

    private static readonly MadeUpTable Understating = new(MiB / 2) { Erases = [(12, 0x20), (16, 0xD8), (8, 0x81)] };

    public static TheoryData<string, int, bool> ContentsAndTrueSizes
    {
        get
        {
            TheoryData<string, int, bool> cases = [];
            foreach (string contents in (string[])["blank", "zeros", "random", "random with a gap"])
            {
                cases.Add(contents, MiB / 2, true);
                cases.Add(contents, MiB, true);
                cases.Add(contents, MiB, false);
            }

            return cases;
        }
    }

    [Theory]
    [InlineData(0xEF4018, 2, false, 16)]
    [InlineData(0xEF4015, 16, false, 2)]
    [InlineData(0xEF4018, 32, false, 16)]
    [InlineData(0xEF4018, 32, true, 16)]
    [InlineData(0xEF4019, 16, true, 32)]
    [InlineData(0xEF4020, 32, true, 64)]
    public void A_probe_gives_the_ids_size_and_names_the_tables(int id, int tableMiB, bool hasFourByteMode, int trueMiB)
    {
        MadeUpTable table = Understating with { SizeBytes = tableMiB * MiB, HasFourByteMode = hasFourByteMode };
        var work = new ChipWork(new SimulatedEnclosure([table.Part(id, trueMiB * MiB)]).Boot());

        Assert.Equal((trueMiB * MiB, 4096), (work.Part.SizeBytes, work.Part.EraseBytes));
        Assert.Equal((trueMiB * MiB, tableMiB * MiB), (work.Part.IdSizeBytes, work.Part.TableSizeBytes));
        work.AssertWorksToItsLastByte();
    }

    [Fact]
    public void An_id_that_needs_four_address_bytes_which_the_table_denies_is_not_followed()
    {
        ChipPart part = new ChipWork(new SimulatedEnclosure([new MadeUpTable(16 * MiB).Part(0xEF4019)]).Boot()).Part;

        Assert.Equal((16 * MiB, 32 * MiB, 16 * MiB), (part.SizeBytes, part.IdSizeBytes, part.TableSizeBytes));
    }

    [Theory]
    [InlineData(0xBF2643, 8)]
    [InlineData(0x1F8901, 16)]
    [InlineData(0xC22538, 16)]
    [InlineData(0x010215, 4)]
    [InlineData(0x20BA20, 64)]
    [InlineData(0xC2201A, 64)]
    public void Each_makers_way_of_counting_raises_no_doubt(int id, int mib)
    {
        MadeUpTable table = new(mib * MiB) { HasFourByteMode = mib > 16 };
        ChipPart part = new ChipWork(new SimulatedEnclosure([table.Part(id)]).Boot()).Part;

        Assert.Equal((mib * MiB, 0), (part.SizeBytes, part.TableSizeBytes));
    }

    [Theory]
    [InlineData("blank")]
    [InlineData("zeros")]
    [InlineData("random")]
    public void Format_uses_the_ids_size_where_it_is_true(string contents)
    {
        using var bench = new Bench(Chips(contents, 2 * MiB, 2 * MiB, 2 * MiB));
        bench.Host.Format(Plan());

        byte[] data = ChipWork.Pattern(bench.Host.GetStatus().CapacityBlocks * Pod.BlockBytes);
        Assert.InRange(data.Length, 2 * MiB, 4 * MiB);
        bench.Host.Write(0, data);
        bench.Host.Flush();
        bench.Enclosure.CutPower();
        byte[] read = new byte[data.Length];
        bench.Host.Read(0, read);
        Assert.True(data.SequenceEqual(read));
        Assert.All(bench.Host.GetSockets(), socket => Assert.Equal((MiB / 2, 0), (socket.Part.TableSizeBytes, socket.WriteErrors)));
    }

    [Theory]
    [MemberData(nameof(ContentsAndTrueSizes))]
    public void Format_refuses_a_chip_smaller_than_its_id_and_leaves_all_as_they_were(string contents, int trueBytes, bool wraps)
    {
        SimulatedEnclosure enclosure = Chips(contents, 2 * MiB, 2 * MiB, wraps ? trueBytes : 2 * MiB);
        enclosure[2].Faults = new ChipFaults { RealBytes = wraps ? 0 : trueBytes };
        byte[][] before = [.. Enumerable.Range(0, 3).Select(enclosure.Dump)];
        using var bench = new Bench(enclosure);

        PodRefusedException refusal = Assert.Throws<PodRefusedException>(() => bench.Host.Format(Plan()));

        Assert.Equal((Outcome.UnsuitableChip, 2), (refusal.Code, refusal.Detail));
        Assert.All(before, (bytes, socket) => Assert.True(bytes.AsSpan().SequenceEqual(enclosure.Dump(socket))));
    }

    [Fact]
    public void A_power_cut_during_the_proof_leaves_chips_that_still_count_as_blank()
    {
        for (int operation = 1; operation <= 6; operation++)
        {
            using var bench = new Bench(Chips("blank", 2 * MiB, 2 * MiB, 2 * MiB));
            bench.Host.GetStatus();
            bench.Enclosure.CutPowerAt(operation);
            FormatPlan plan = Plan();
            plan.Overwrite = false;
            Record.Exception(() => bench.Host.Format(plan));
            if (bench.Host.GetStatus().State == PodState.Unformatted)
            {
                bench.Host.Format(plan);
            }

            Assert.Equal((2, PodState.Healthy), (bench.Controller.Boots, bench.Host.GetStatus().State));
        }
    }

    [Fact]
    public void A_chip_that_has_had_no_proof_is_not_erased_beyond_its_end()
    {
        var work = new ChipWork(Chips("blank", MiB).Boot());
        byte[] label = ChipWork.Pattern(96);
        work.Program(0, label);

        Assert.Equal(ChipResult.Done, work.Erase(MiB - 4096, 4096));
        Assert.Equal(ChipResult.Failed, work.Erase(MiB, 4096));
        Assert.Equal(label, work.Read(0, label.Length));
    }

    [Fact]
    public void Data_that_merely_repeats_does_not_stop_an_erase()
    {
        var work = new ChipWork(Chips("blank", 2 * MiB).Boot());
        Array.ForEach([16 << 10, MiB, MiB + (16 << 10)], address => work.Program(address, ChipWork.Pattern(96)));

        Assert.Equal(ChipResult.Done, work.Erase(MiB, 4096));
    }

    [Fact]
    public void A_spare_that_is_smaller_than_its_id_is_refused_and_costs_no_data()
    {
        using var bench = new Bench(Chips("blank", 2 * MiB, 2 * MiB, 2 * MiB));
        bench.Host.Format(Plan());
        byte[] data = ChipWork.Pattern(2 * MiB);
        bench.Host.Write(0, data);
        bench.Host.Flush();

        bench.Enclosure.Replace(1, Understating.Part(IdOf2MiB));
        Assert.Throws<PodRefusedException>(() => bench.Host.Rebuild());
        bench.Controller.RunUntilIdle();

        Assert.Equal((PodState.Degraded, SocketState.Blank), (bench.Host.GetStatus().State, bench.Host.GetSockets()[1].State));
        byte[] read = new byte[data.Length];
        bench.Host.Read(0, read);
        Assert.True(data.SequenceEqual(read));
    }

    private static FormatPlan Plan() => new(RaidLayout.Create(1, 2), [0, 1, 2]) { Overwrite = true };

    private static SimulatedEnclosure Chips(string contents, params int[] trueSizes)
    {
        var enclosure = new SimulatedEnclosure([.. trueSizes.Select(bytes => Understating.Part(IdOf2MiB, bytes))]);
        foreach ((int socket, int size) in contents == "blank" ? [] : trueSizes.Index())
        {
            byte[] bytes = contents == "zeros" ? new byte[size] : ChipWork.Pattern(size, socket);

            // The last block is blank but for its first byte, and one further down is blank throughout.
            if (contents == "random with a gap")
            {
                bytes.AsSpan(size - 4095).Fill(0xFF);
                bytes.AsSpan(size - (200 << 10), 16 << 10).Fill(0xFF);
            }

            enclosure[socket].Array.Raw.Write(0, bytes);
        }

        return enclosure;
    }
}
