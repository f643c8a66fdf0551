using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

public class SfdpTests
{
    private const int BasicTable = 0x30;

    [SkippableTheory]
    [InlineData("sfdp")]
    [InlineData("sfdp-traps")]
    public void Every_real_dump_gives_its_makers_geometry_and_works_to_its_last_byte(string set)
    {
        string data = Environment.GetEnvironmentVariable("XORPOD_OUTSIDE_DATA");
        Skip.If(string.IsNullOrEmpty(data), "XORPOD_OUTSIDE_DATA is not set.");
        string folder = Path.Combine(data, set);
        string[][] rows = [.. File.ReadLines(Path.Combine(folder, "index.tsv")).Skip(1).Select(line => line.Split('\t'))];

        Assert.Equal(Directory.GetFiles(folder, "*.hex").Length, rows.Length);
        Assert.All(rows, row =>
        {
            byte[] dump = Convert.FromHexString(string.Concat(File.ReadAllText(Path.Combine(folder, row[0])).Where(char.IsAsciiHexDigit)));
            int sizeBytes = Convert.ToInt32(row[3], 10);
            var enclosure = new SimulatedEnclosure([SfdpTable.PartFrom(dump, Convert.ToInt32(row[2], 16), sizeBytes)]);
            var work = new ChipWork(enclosure.Boot());
            ChipPart part = work.Part;
            Assert.Equal((sizeBytes, 256, row[1] == "S25HL512T" ? 256 << 10 : 4096), (part.SizeBytes, part.PageBytes, part.EraseBytes));
            Assert.Equal(row[1] == "ZD25Q128C" ? 2 << 20 : 0, part.TableSizeBytes);
            work.AssertWorksToItsLastByte();

            // The last write was to the chip's true end, and a reset in any address mode changes nothing.
            byte[] end = new byte[256];
            enclosure[0].Array.Raw.Read(work.Part.SizeBytes - 256, end);
            Assert.NotEqual(ChipWork.Blank(256), end);
            Assert.Equal(end, new ChipWork(enclosure.Boot()).Read(work.Part.SizeBytes - 256, 256));
        });
    }

    [Theory]
    [InlineData(0x01)]
    [InlineData(0x02)]
    [InlineData(0x20)]
    public void Each_way_to_four_byte_addresses_works_and_outlasts_a_brown_out(byte waysIn)
    {
        var enclosure = new SimulatedEnclosure([SfdpTable.PartFrom(Table("w25q256jv", 63, waysIn), 0xC22019)]);
        var work = new ChipWork(enclosure.Boot());
        work.AssertWorksToItsLastByte();

        enclosure[0].LosePower();
        work.Program(20 << 20, ChipWork.Pattern(256));

        byte[] stored = new byte[256];
        enclosure[0].Array.Raw.Read(20 << 20, stored);
        Assert.Equal(ChipWork.Pattern(256), stored);
        Assert.Equal(waysIn != 0x20, ((NorModel)enclosure[0]).InFourByteMode);
    }

    [Theory]
    [InlineData("w25q256jv", 63, 0x08, "no known way to 4-byte addresses")]
    [InlineData("w25q128jv", 40, 0x02, "has no page")]
    [InlineData("w25q128jv", 7, 0xFF, "is not of 64 KiB to 1 GiB")]
    [InlineData("w25q128jv", -BasicTable, 0x00, "has no SFDP table")]
    public void A_table_that_cannot_be_followed_is_refused_by_name(string part, int offset, byte value, string reason)
    {
        PartModel model = PartCatalog.Get(part) with { JedecId = 0x0B4018, Sfdp = Table(part, offset, value) };
        SimulatedBoard board = new SimulatedEnclosure([model]).Boot();

        Assert.Null(board.Sockets.Probe(0));
        Assert.StartsWith("NOR 0B4018 ", board.Sockets.Refusal(0));
        Assert.Contains(reason, board.Sockets.Refusal(0));
    }

    [Fact]
    public void A_damaged_table_gives_a_usable_geometry_or_a_refusal()
    {
        var random = new Random(1);
        PartModel sound = PartCatalog.Get("w25q256jv", 1 << 20);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            byte[] table = [.. sound.Sfdp];
            for (int changes = 1 + random.Next(12); changes > 0; changes--)
            {
                table[random.Next(table.Length)] = (byte)random.Next(256);
            }

            SimulatedBoard board = new SimulatedEnclosure([sound with { JedecId = 0x0B4018, Sfdp = table }]).Boot();
            if (board.Sockets.Probe(0)?.Part is { } part)
            {
                Assert.True(part.SizeBytes > 0 && part.EraseBytes > 0 && part.SizeBytes % part.EraseBytes == 0);
                Assert.True(part.EraseLimitMicroseconds > 0);
            }
            else
            {
                refused++;
                Assert.NotNull(board.Sockets.Refusal(0));
            }
        }

        Assert.InRange(refused, 100, 2900);
    }

    private static byte[] Table(string part, int offset, byte value)
    {
        byte[] table = PartCatalog.Get(part).Sfdp;
        table[BasicTable + offset] = value;
        return table;
    }
}
