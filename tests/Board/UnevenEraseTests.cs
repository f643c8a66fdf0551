using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>NOR whose 4 KiB erase does not work at every address.</summary>
public class UnevenEraseTests
{
    private const int KiB = 1 << 10;
    private const int Size = 2 << 20;
    private const int Id = 0x012015;

    private static readonly MadeUpTable Uneven = new(Size) { Is4KiBUniform = false };
    private static readonly MadeUpTable TwoLargeSizes = Uneven with { Erases = [(12, 0x20), (16, 0xD8), (18, 0xD8)] };

    private static readonly Dictionary<string, (MadeUpTable Table, int EraseBytes)> Cases = new()
    {
        ["no map"] = (Uneven, 64 * KiB),
        ["no map, and one opcode for two sizes"] = (TwoLargeSizes, 256 * KiB),
        ["a large erase that takes the small sectors"] = (Uneven with { Maps = [[(64 * KiB, 3), (Size - (64 * KiB), 2)]] }, 64 * KiB),
        ["small sectors at both ends that it leaves"] =
            (Uneven with { Maps = [[(32 * KiB, 1), (32 * KiB, 2), (Size - (128 * KiB), 2), (64 * KiB, 1)]] }, 64 * KiB),
        ["a map beyond the dump"] = (Uneven with { Erases = [(12, 0x20), (18, 0xD8)], Maps = [] }, 256 * KiB),
        ["a choice of maps"] = (TwoLargeSizes with
        {
            Maps =
            [
                [(32 * KiB, 1), (32 * KiB, 2), (Size - (64 * KiB), 2)],
                [(Size - (64 * KiB), 2), (32 * KiB, 2), (32 * KiB, 1)],
                [(32 * KiB, 1), (224 * KiB, 4), (Size - (256 * KiB), 4)],
                [(Size - (256 * KiB), 4), (224 * KiB, 4), (32 * KiB, 1)],
                [(Size, 4)],
            ],
        }, 256 * KiB),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_erase_clears_its_block_and_nothing_else_whichever_map_holds(string name)
    {
        (MadeUpTable table, int eraseBytes) = Cases[name];
        IEnumerable<MadeUpTable> truths = table.Maps is [_, ..] ? table.Maps.Select(map => table with { Maps = [map] }) : [table];
        foreach (MadeUpTable truth in truths)
        {
            var enclosure = new SimulatedEnclosure([truth.Part(Id) with { Sfdp = table.Bytes() }]);
            var work = new ChipWork(enclosure.Boot());
            Assert.Equal((Size, eraseBytes), (work.Part.SizeBytes, work.Part.EraseBytes));

            foreach (int block in (int[])[0, eraseBytes, Size / 2, Size - eraseBytes])
            {
                byte[] expected = new byte[Size];
                enclosure[0].Array.Raw.Write(0, expected);
                expected.AsSpan(block, eraseBytes).Fill(0xFF);

                Assert.Equal(ChipResult.Done, work.Erase(block, eraseBytes));
                Assert.True(expected.AsSpan().SequenceEqual(enclosure.Dump(0)));
            }
        }
    }

    [Fact]
    public void The_model_ignores_a_small_erase_beyond_its_small_sectors()
    {
        // The table lies to the driver, so that it sends the small erase everywhere.
        var enclosure = new SimulatedEnclosure([Uneven.Part(Id) with { Sfdp = new MadeUpTable(Size).Bytes() }]);
        enclosure[0].Array.Raw.Write(0, new byte[Size]);
        var work = new ChipWork(enclosure.Boot());

        work.Erase(60 * KiB, 8 * KiB);

        Assert.Equal([.. ChipWork.Blank(4 * KiB), .. new byte[4 * KiB]], work.Read(60 * KiB, 8 * KiB));
    }

    [Theory]
    [InlineData("no map")]
    [InlineData("a map beyond the dump")]
    public void An_array_is_overwritten_until_every_block_has_been_erased_again(string name)
    {
        var enclosure = new SimulatedEnclosure([.. Enumerable.Repeat(Cases[name].Table.Part(Id), 3)]);
        using var bench = new Bench(enclosure);
        bench.Host.Format(new FormatPlan(Core.Layouts.RaidLayout.Create(1, 2), [0, 1, 2]));
        byte[] read = new byte[128 * KiB];
        for (int round = 0; round < 80; round++)
        {
            bench.Host.Write(0, ChipWork.Pattern(read.Length, round));
            bench.Host.Flush();
        }

        bench.Host.Read(0, read);
        Assert.True(ChipWork.Pattern(read.Length, 79).SequenceEqual(read));
        Assert.All(bench.Host.GetSockets(), socket => Assert.Equal((0, 0), (socket.WriteErrors, socket.BadExtents)));
        Assert.All(enclosure.Chips, chip => Assert.True(chip.BlockErases[0] > 1 && chip.BlockErases[^1] > 1));
    }

    [Fact]
    public void A_part_with_no_erase_for_some_region_is_refused()
    {
        MadeUpTable[] tables =
        [
            Uneven with { Erases = [(12, 0x20)] },
            Uneven with { Maps = [[(Size / 4, 2), (64 * KiB, 1), ((3 * Size / 4) - (64 * KiB), 2)]] },
        ];

        Assert.All(tables, table =>
        {
            SimulatedBoard board = new SimulatedEnclosure([table.Part(Id)]).Boot();
            Assert.Null(board.Sockets.Probe(0));
            Assert.Equal("NOR 012015 has no erase that works at every address", board.Sockets.Refusal(0));
        });
    }

    [Fact]
    public void A_damaged_map_gives_an_erase_that_ends_or_a_refusal()
    {
        var random = new Random(1);
        PartModel sound = Cases["a choice of maps"].Table.Part(Id);
        int usable = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            byte[] table = [.. sound.Sfdp];
            for (int changes = 1 + random.Next(4); changes > 0; changes--)
            {
                // The erase types, and the maps after them.
                table[random.Next(52, table.Length)] = (byte)(random.Next(2) == 0 ? random.Next(20) : random.Next(256));
            }

            SimulatedBoard board = new SimulatedEnclosure([sound with { Sfdp = table }]) { EnforcesChipRules = false }.Boot();
            if (board.Sockets.Probe(0) is not null)
            {
                usable++;
                var work = new ChipWork(board);
                Assert.NotEqual(ChipResult.Busy, work.Erase(0, work.Part.EraseBytes));
            }
        }

        Assert.InRange(usable, 100, 1499);
    }
}
