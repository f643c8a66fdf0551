using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

public class DriverTests
{
    public static TheoryData<string> Parts => [.. PartCatalog.Names];

    [Theory]
    [InlineData("w25q128jv", ChipKind.Nor, 0xEF4018, 16 << 20, 256, 4096)]
    [InlineData("w25q256jv", ChipKind.Nor, 0xEF4019, 32 << 20, 256, 4096)]
    [InlineData("mx25l12805d", ChipKind.Nor, 0xC22018, 16 << 20, 256, 4096)]
    [InlineData("w25n01gv", ChipKind.Nand, 0xEFAA21, 1024 * 64 * 2064, 2064, 64 * 2064)]
    [InlineData("p5q", ChipKind.Pcm, 0x20DA18, 16 << 20, 64, 0)]
    [InlineData("mb85rs2mta", ChipKind.Ram, 0x047F48, 256 << 10, 4096, 0)]
    [InlineData("fm25v02a", ChipKind.Ram, 0xC22208, 32 << 10, 4096, 0)]
    [InlineData("fm25v10", ChipKind.Ram, 0xC22400, 128 << 10, 4096, 0)]
    [InlineData("fm25v20a", ChipKind.Ram, 0xC22508, 256 << 10, 4096, 0)]
    [InlineData("cy15b104q", ChipKind.Ram, 0xC22608, 512 << 10, 4096, 0)]
    [InlineData("cy15b102qn", ChipKind.Ram, 0xC22A00, 256 << 10, 4096, 0)]
    [InlineData("cy15b116qn", ChipKind.Ram, 0xC23003, 2 << 20, 4096, 0)]
    [InlineData("mr25h40", ChipKind.Ram, 0, 512 << 10, 4096, 0)]
    public void A_probe_finds_the_geometry(string name, ChipKind kind, int id, int sizeBytes, int pageBytes, int eraseBytes)
    {
        ChipPart part = new ChipWork(SimulatedEnclosure.Of(1, part: name).Boot()).Part;

        Assert.Equal(
            (kind, id, sizeBytes, pageBytes, eraseBytes),
            (part.Kind, part.JedecId, part.SizeBytes, part.PageBytes, part.EraseBytes));
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void Every_part_works_to_its_last_byte_in_its_own_size_and_a_small_one(string name)
    {
        new ChipWork(SimulatedEnclosure.Of(1, part: name).Boot()).AssertWorksToItsLastByte();
        new ChipWork(SmallParts.One(name, 512 << 10).Boot()).AssertWorksToItsLastByte();
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void A_dead_chip_is_silent_and_never_taken_for_blank(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        SimulatedBoard board = enclosure.Boot();
        var work = new ChipWork(board);
        Assert.True(work.Chip.Responds());

        enclosure.Kill(0);

        Assert.Equal(ChipResult.Silent, work.TryRead(0));
        Assert.Equal(ChipResult.Silent, work.Chip.Poll());
        Assert.False(work.Chip.Responds());
        Assert.Null(board.Sockets.Probe(0));
        Assert.Null(board.Sockets.Refusal(0));
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void Chips_wake_from_power_down_by_themselves_and_after_a_reset(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        SimulatedBoard board = enclosure.Boot();
        var work = new ChipWork(board);
        byte[] data = ChipWork.Pattern(4128);
        work.Program(0, data);

        board.Sockets.PowerDown();
        Assert.Equal(enclosure[0].Part.HasPowerDown, enclosure[0].IsAsleep);
        Assert.Equal(data, work.Read(0, data.Length));

        board.Sockets.PowerDown();
        Assert.Equal(data, new ChipWork(enclosure.Boot()).Read(0, data.Length));
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void A_locked_chip_is_refused_with_the_reason(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        enclosure[0].Faults = new ChipFaults { WriteProtected = true };
        SimulatedBoard board = enclosure.Boot();

        Assert.Null(board.Sockets.Probe(0));
        Assert.Contains("write-protected", board.Sockets.Refusal(0));
    }

    [Theory]
    [InlineData("w25q128jv", 0x1C, 0x00, 0x00)]
    [InlineData("w25q128jv", 0x00, 0x40, 0x00)]
    [InlineData("w25q128jv", 0x00, 0x00, 0x04)]
    [InlineData("gd25q128e", 0x84, 0x42, 0x00)]
    [InlineData("mx25l12833f", 0x7C, 0x00, 0x00)]
    public void Block_protection_is_removed(string name, int status1, int status2, int status3)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        var chip = (NorModel)enclosure[0];
        (chip.StatusBits, chip.Status2, chip.Status3) = (status1, status2, status3);

        new ChipWork(enclosure.Boot()).AssertWorksToItsLastByte();

        // Quad enable is not ours to change.
        Assert.Equal((status1 & 0x40, status2 & 0x02), (chip.StatusBits, chip.Status2));
    }

    [Fact]
    public void A_reset_during_an_erase_lets_the_erase_finish()
    {
        var enclosure = SimulatedEnclosure.Of(1, 128 << 10);
        var work = new ChipWork(enclosure.Boot());
        work.Program(0, ChipWork.Pattern(4096));
        enclosure.ForcedTear = TearKind.Untouched;
        work.Chip.StartErase(0, 64 << 10);

        Assert.Equal(ChipWork.Blank(4096), new ChipWork(enclosure.Boot()).Read(0, 4096));
    }

    [Theory]
    [InlineData("w25q128jv")]
    [InlineData("w25n01gv")]
    [InlineData("mt29f2g01abagd")]
    public void A_probe_frees_a_stuck_busy_bit_or_says_that_it_cannot(string name)
    {
        var enclosure = SimulatedEnclosure.Of(1, 512 << 10, name);
        SimulatedBoard board = enclosure.Boot();
        var work = new ChipWork(board);
        enclosure[0].Faults = new ChipFaults { StuckBusyRate = 1 };
        Assert.Equal(ChipResult.Busy, work.Erase(0, work.Part.EraseBytes));

        enclosure[0].Faults = ChipFaults.None;
        new ChipWork(board).AssertWorksToItsLastByte();

        enclosure[0].Faults = new ChipFaults { AlwaysBusy = true };
        Assert.Null(board.Sockets.Probe(0));
        long before = board.Clock.NowMicroseconds;
        Assert.Null(board.Sockets.Probe(0));
        Assert.Contains("stays busy", board.Sockets.Refusal(0));
        Assert.InRange(board.Clock.NowMicroseconds - before, 0, 100_000);
    }

    [Theory]
    [InlineData("w25q128jv")]
    [InlineData("w25n01gv")]
    [InlineData("mt29f2g01abagd")]
    [InlineData("mr25h40")]
    public void A_bus_that_reads_zeros_gives_no_data_and_no_chips(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        SimulatedBoard board = enclosure.Boot();
        var work = new ChipWork(board);
        enclosure.Wiring = new Wiring { StuckMiso = 0 };

        Assert.Equal(ChipResult.Silent, work.TryRead(0));
        Assert.Null(board.Sockets.Probe(0));
        Assert.Contains("all zeros", board.Sockets.Refusal(0));
    }

    [Fact]
    public void A_part_without_an_id_is_refused_until_its_size_is_given()
    {
        var machine = SimulatedEnclosure.Of(1, part: "mr25h40").StartMachine();
        var sockets = new ChipSockets(new SocketBus(machine, 1_000_000), machine, 1, new ChipSettings());

        Assert.Null(sockets.Probe(0));
        Assert.Contains(nameof(ChipSettings.SizeBytesWithoutId), sockets.Refusal(0));
    }

    [Theory]
    [InlineData("7F7F7F7F7F7FC24000", "FRAM C24000 has an unknown size")]
    [InlineData("0040C27F7F7F7F7F7F", "FRAM C24000 has an unknown size")]
    [InlineData("7F7F7F7F7F7F512400", "FRAM 512400 has an unknown size")]
    public void A_long_id_that_gives_no_size_is_refused_by_name(string id, string reason)
    {
        SimulatedBoard board = new SimulatedEnclosure([PartCatalog.Get("fm25v10") with { LongId = Convert.FromHexString(id) }]).Boot();

        Assert.Null(board.Sockets.Probe(0));
        Assert.Equal(reason, board.Sockets.Refusal(0));
    }

    [Fact]
    public void All_256_sockets_are_apart_whatever_their_parts()
    {
        string[] names = [.. PartCatalog.Names];
        PartModel[] parts = [.. Enumerable.Range(0, 256).Select(socket => SmallParts.Get(names[socket % names.Length], 128 << 10))];
        SimulatedBoard board = new SimulatedEnclosure(parts).Boot();
        ChipWork[] chips = [.. Enumerable.Range(0, 256).Select(socket => new ChipWork(board, socket))];

        Assert.All(chips, (chip, socket) => Assert.Equal(ChipResult.Done, chip.Program(0, ChipWork.Pattern(4128, socket))));
        Assert.All(chips, (chip, socket) => Assert.Equal(ChipWork.Pattern(4128, socket), chip.Read(0, 4128)));
    }
}
