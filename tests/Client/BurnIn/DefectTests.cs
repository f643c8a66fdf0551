using XorPod.Client.BurnIn;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Parts;
using static XorPod.Client.Tests.BurnIn.BurnInRig;

namespace XorPod.Client.Tests.BurnIn;

/// <summary>Each planted defect is named, and the chips beside it pass.</summary>
public sealed class DefectTests
{
    private const int Chips = 4;
    private const int Faulty = 2;
    private const int RawNandBlock = 64 * 2112;

    public static TheoryData<string> Parts => ["nor", "nand", "pcm", "fram", "mram"];

    [Theory]
    [MemberData(nameof(Parts))]
    public void Fake_capacity_is_measured(string part) => AssertNamed(
        part,
        new() { RealBytes = part == "nand" ? 5 * RawNandBlock : 160 << 10 },
        part == "nand" ? "claims 1 MiB and holds 640 KiB" : "claims 256 KiB and holds 160 KiB");

    [Theory]
    [MemberData(nameof(Parts))]
    public void An_address_wrap_is_measured(string part) =>
        AssertNamed(
            part,
            new() { WrapBytes = part == "nand" ? 4 * RawNandBlock : 64 << 10 },
            part == "nand" ? "wrap: addresses 512 KiB apart" : "wrap: addresses 64 KiB apart");

    [Theory]
    [InlineData("nor")]
    [InlineData("fram")]
    public void A_wrap_at_an_odd_size_is_measured_too(string part)
    {
        using var rig = new BurnInRig(part, chips: 2, chipBytes: 512 << 10)
            .With(0, new() { WrapBytes = 192 << 10 })
            .With(1, new() { WrapBytes = 320 << 10 });

        BurnInResult result = rig.Burn();

        Assert.Contains("wrap: addresses 192 KiB apart", result.Chips[0].Reason);
        Assert.Contains("wrap: addresses 320 KiB apart", result.Chips[1].Reason);
    }

    [Theory]
    [InlineData("nor", 0.5, "an erase of 4 KiB clears only 2 KiB")]
    [InlineData("nor", 2, "an erase of 4 KiB also clears")]
    [InlineData("nor", 16, "an erase of 4 KiB also clears")]
    [InlineData("nand", 0.5, "an erase of 128 KiB clears only 64 KiB")]
    [InlineData("nand", 2, "an erase of 128 KiB also clears")]
    public void A_wrong_erase_size_is_named(string part, double scale, string reason) =>
        AssertNamed(part, new() { EraseScale = scale }, reason);

    [Theory]
    [MemberData(nameof(Parts))]
    public void Two_sockets_that_answer_as_one_name_each_other_and_pass_once_parted(string part)
    {
        using var rig = new BurnInRig(part, Chips);
        rig.Enclosure.Bridge(1, 3);

        BurnInResult result = rig.Burn();

        AssertOnly(result, BurnInVerdict.Bad, 1, 3);
        Assert.Contains("as one with socket 3", result.Chips[1].Reason);
        Assert.Contains("as one with socket 1", result.Chips[3].Reason);
        Assert.All(result.Chips, chip => Assert.True(chip.Labelled));
        rig.Enclosure.Wiring = new Wiring();
        AssertOnly(rig.Burn(), BurnInVerdict.Good);
    }

    // In the label, in the log, in the second slot, in a tag, and at the very end.
    [Theory]
    [InlineData("nor")]
    [InlineData("pcm")]
    [InlineData("fram")]
    public void One_stuck_bit_is_found_wherever_it_is_and_whichever_way(string part)
    {
        foreach ((int index, int address) in new[] { 1, 300, 0x4020, 0x9005, 0x21234, 0x3FFFF }.Index())
        {
            using var rig = new BurnInRig(part, chips: 1)
                .With(0, new() { StuckBits = [new(address, (byte)(1 << index), (byte)(index % 2 * 0xFF))] });

            ChipVerdict chip = rig.Burn(new BurnInOptions { Force = true }).Chips[0];

            Assert.StartsWith($"Stuck bit at 0x{address:X6}", chip.Reason);
            Assert.True(chip.Labelled, $"{address:X}");
        }
    }

    [Fact]
    public void A_stuck_bit_that_a_NAND_chip_s_ECC_hides_makes_it_suspect() =>
        AssertNamed("nand", new() { StuckBits = [new(700_000, 0x10, 0xFF)] }, "its ECC had to mend", BurnInVerdict.Suspect);

    [Fact]
    public void Stuck_bits_beyond_the_ECC_make_it_bad() =>
        AssertNamed("nand", new() { StuckBits = [new((3 * RawNandBlock) + 3000, 0x11, 0)] }, "Stuck bit at block 3, page 1");

    [Theory]
    [InlineData("nor", 2)]
    [InlineData("nand", 2)]
    [InlineData("pcm", 2)]
    [InlineData("mx25l12805d", 2)]
    public void A_slow_outlier_is_suspect(string part, double slowness) =>
        AssertNamed(part, new() { Slowness = slowness }, "Slow: ", BurnInVerdict.Suspect);

    [Fact]
    public void A_batch_that_is_slow_throughout_is_held_against_the_part_s_typical_time()
    {
        using var rig = new BurnInRig("nor", chips: 2).With(0, new() { Slowness = 4 }).With(1, new() { Slowness = 4 });

        AssertOnly(rig.Burn(), BurnInVerdict.Suspect, 0, 1);
    }

    [Theory]
    [InlineData("nor")]
    [InlineData("nand")]
    public void A_chip_that_stays_busy_is_bad(string part) => AssertNamed(part, new() { StuckBusyRate = 0.05 }, "stuck busy");

    [Theory]
    [MemberData(nameof(Parts))]
    public void Lost_writes_are_bad(string part) => AssertNamed(part, new() { ProgramFailureRate = 0.2 }, "");

    [Fact]
    public void A_chip_that_the_drivers_refuse_is_bad() =>
        AssertNamed("nor", new() { WriteProtected = true }, "write-protected", labelled: false);

    [Fact]
    public void A_chip_that_dies_is_bad() => AssertNamed("nor", new() { DeathRate = 0.01 }, "stopped answering", labelled: false);

    [Fact]
    public void A_chip_that_drops_out_and_returns_is_labelled_bad()
    {
        using var rig = new BurnInRig("nor", Chips);
        rig.Enclosure.OperationStarted = _ =>
        {
            if (rig.Enclosure.Operations == 2000)
            {
                rig.Enclosure[Faulty].Vanish(TimeSpan.FromSeconds(0.5));
            }
        };

        BurnInResult result = rig.Burn();

        AssertOnly(result, BurnInVerdict.Bad, Faulty);
        Assert.True(result.Chips[Faulty] is { Defect: Defect.Silent, Labelled: true });
    }

    [Fact]
    public void Reads_that_go_wrong_once_are_only_suspect() =>
        AssertNamed("nor", new() { ReadGlitchRate = 0.01 }, "right when repeated", BurnInVerdict.Suspect);

    [Theory]
    [InlineData("nor")]
    [InlineData("fram")]
    public void Stray_writes_are_charged_to_the_chip_that_they_come_from(string part)
    {
        using var rig = new BurnInRig(part, Chips).With(Faulty, new() { WrongChipRate = 0.1 });

        AssertOnly(rig.Burn(), BurnInVerdict.Bad, Faulty);
    }

    [Fact]
    public void The_maker_s_bad_blocks_are_no_fault_and_keep_their_marks()
    {
        using var rig = new BurnInRig("nand", Chips, chipBytes: 2 << 20);
        rig.Enclosure.MarkFactoryBad(0, 1);
        rig.Enclosure.MarkFactoryBad(0, 15);
        Array.ForEach([3, 4, 5], block => rig.Enclosure.MarkFactoryBad(Faulty, block));

        BurnInResult result = rig.Burn();

        AssertOnly(result, BurnInVerdict.Bad, Faulty);
        Assert.Equal((2, "Too many bad blocks: 3."), (result.Chips[0].BadBlocks, result.Chips[Faulty].Reason));
        Assert.Equal(0, rig.Enclosure.Dump(0)[RawNandBlock + 2048]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(7)]
    public void A_NAND_block_that_fails_unmarked_makes_the_chip_suspect(int block) =>
        AssertNamed("nand", new() { BadBlocks = [block] }, $"did not mark, first at block {block}", BurnInVerdict.Suspect);

    [Fact]
    public void Parts_of_every_kind_and_speed_pass_side_by_side()
    {
        static int LeastBytes(string name) => PartCatalog.Get(name).Nand is { } nand ? 128 * nand.DataBytes * nand.Dies : 256 << 10;
        using var rig = new BurnInRig(
            new SimulatedEnclosure([.. PartCatalog.Names.Select((name, index) => PartCatalog.Get(name, LeastBytes(name) << (index % 3)))]));

        AssertOnly(rig.Burn(new BurnInOptions { Passes = 2 }), BurnInVerdict.Good);
    }

    [Fact]
    public void A_full_shelf_has_its_one_bad_chip_named()
    {
        using var rig = new BurnInRig("fram", chips: 253, chipBytes: 64 << 10).With(252, new() { StuckBits = [new(0xC001, 4, 0)] });

        AssertOnly(rig.Burn(), BurnInVerdict.Bad, 252);
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void In_random_batches_no_defect_passes_and_no_good_chip_is_doubted(string part)
    {
        List<string> wrong = [];
        for (int seed = 0; seed < Trials; seed++)
        {
            var random = new Random(seed);
            using var rig = new BurnInRig(part, chips: 5, seed, part == "nand" ? 1 << 20 : 1 << 17);
            int[] planted = [random.Next(2), 2 + random.Next(3)];
            Array.ForEach(planted, socket => rig.With(socket, RandomDefect(random, rig.Enclosure[socket].Part)));

            BurnInResult result = rig.Burn(new BurnInOptions { Force = true });

            wrong.AddRange(result.Chips
                .Where(chip =>
                    chip.Verdict == BurnInVerdict.Unknown || planted.Contains(chip.Socket) == (chip.Verdict == BurnInVerdict.Good))
                .Select(chip => $"Seed {seed}, socket {chip.Socket}: {chip.Reason} {rig.Enclosure[chip.Socket].Faults}"));
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    private static ChipFaults RandomDefect(Random random, PartModel part)
    {
        int eighth = part.RawBytes / 8;
        int address = part.Kind == ChipKind.Nand
            ? (2112 * random.Next(part.RawBytes / 2112)) + random.Next(2048)
            : random.Next(part.RawBytes);
        ChipFaults[] defects =
        [
            new() { RealBytes = eighth * random.Next(2, 8) },
            new() { WrapBytes = eighth * 4 },
            new() { StuckBits = [new(address, (byte)(1 << random.Next(8)), (byte)random.Next(256))] },
            new() { ProgramFailureRate = 0.2 },
            new() { WrongAddressRate = 0.2 },
            new() { WeakBitRate = 0.2 },
            new() { RotRate = 0.2 },
            .. part.Kind == ChipKind.Ram ? Array.Empty<ChipFaults>() : [new() { Slowness = 2 + (8 * random.NextDouble()) }],
            .. part.Erases.Count == 0
                ? Array.Empty<ChipFaults>()
                : [new() { EraseScale = 0.5 }, new() { EraseScale = 2 }, new() { EraseFailureRate = 0.5 }],
        ];
        return defects[random.Next(defects.Length)];
    }

    private static void AssertNamed(
        string part,
        ChipFaults faults,
        string reason,
        BurnInVerdict verdict = BurnInVerdict.Bad,
        bool labelled = true)
    {
        using var rig = new BurnInRig(part, Chips).With(Faulty, faults);

        BurnInResult result = rig.Burn();

        AssertOnly(result, verdict, Faulty);
        Assert.Contains(reason, result.Chips[Faulty].Reason);
        Assert.Equal(labelled, result.Chips[Faulty].Labelled);
    }
}
