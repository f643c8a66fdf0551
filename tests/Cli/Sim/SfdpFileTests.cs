using System.Text;
using XorPod.Cli.Sim;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Tests.Sim;

public sealed class SfdpFileTests : IDisposable
{
    private static readonly byte[] Table = PartCatalog.Get("w25q256jv").Sfdp;

    private static readonly byte[] OddLengthTable = [.. Table, .. Enumerable.Repeat((byte)0xFF, 64), 1, 2, 3];

    private readonly ScratchFolder _scratch = new();

    public static TheoryData<string, byte[]> Forms => new()
    {
        { "raw", Table },
        { "xxd -p", Text(Rows(30, (_, row) => Convert.ToHexStringLower(row))) },
        { "xxd", Text(Rows(16, (at, row) => $"{at:x8}: {string.Join(' ', row.Chunk(2).Select(Convert.ToHexStringLower))}  SFDP.ab#12")) },
        {
            "hexdump -C",
            Text(Rows(16, (at, row) => at == 32 ? "*" : $"{at:x8}  {Spaced(row[..8])}  {Spaced(row[8..])}  |SFDP..|")
                + $"{Table.Length:x8}\n")
        },
        {
            "C array",
            Text($"uint8_t sfdp[] = {{\n{Rows(8, (_, row) => string.Concat(row.Select(value => $"0x{value:X2}, ")) + "// DWORD")}}};")
        },
        {
            "titled UTF-16",
            [
                .. Encoding.Unicode.Preamble,
                .. Encoding.Unicode.GetBytes("SFDP of my chip\r\n\r\n" + Rows(16, (_, row) => Spaced(row) + "\r")),
            ]
        },
        { "od -A x -t x1z", Text(Rows(16, (at, row) => $"{at:x6} {Spaced(row)}  >SFDP 12 ..<")) },
        { "xxd -i", Text($"char t[] = {{\n{Rows(12, (_, row) => string.Concat(row.Select(at => $"0x{at:x2},")))}}};\nunsigned int n;") },
        { "coloured", Text(Rows(16, (_, row) => $"\e[1;32m{Spaced(row)}\e[0m")) },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_usual_form_reads_alike(string form, byte[] contents) =>
        Assert.Equal(Table, SfdpFile.Read(Saved(contents, form.Replace(' ', '_'))));

    // hexdump and od print words of any size in any radix, lowest byte first, and a star for rows that repeat.
    [Fact]
    public void Every_notation_of_hexdump_and_od_reads_alike() => Assert.All(
        from addressRadix in (int[])[16, 8, 10, 0]
        from radix in (int[])[16, 8, 10]
        from wordBytes in (int[])[1, 2, 4, 8]
        select Printed(OddLengthTable, addressRadix, radix, wordBytes),
        text => Assert.Equal(OddLengthTable, SfdpFile.Parse(text, "dump")[..OddLengthTable.Length]));

    [Fact]
    public void A_damaged_dump_is_read_or_refused_and_never_crashes()
    {
        const string Letters = "0123456789abcdefx*:|>#/ \n\t,-\u00e9";
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            var text = new StringBuilder(Printed(OddLengthTable, Pick(16, 8, 10, 0), Pick(16, 8, 10), Pick(1, 2, 4, 8)));
            for (int changes = 1 + random.Next(3); changes > 0; changes--)
            {
                int at = random.Next(text.Length);
                text.Remove(at, Math.Min(Pick(0, 1, 1, 40), text.Length - at));
                text.Insert(at, $"{Letters[random.Next(Letters.Length)]}", Pick(0, 1, 1, 30));
            }

            Exception error = Record.Exception(() => SfdpTable.PartFrom(SfdpFile.Parse(text.ToString(), "dump"), 0xEF4019));
            Assert.True(error is null or FormatException, $"{error}\n{text}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1000, 2900);

        int Pick(params int[] choices) => choices[random.Next(choices.Length)];
    }

    [Theory]
    [InlineData("ef4019000000")]
    [InlineData("ef 40 19 ef 40 19\n")]
    public void The_id_may_be_the_six_bytes_that_Linux_prints_and_the_size_another_than_the_tables(string id)
    {
        string device = $"sim:{_scratch.PathOf("pod")}";
        byte[] table = [.. Table[..0x37], 0x00, .. Table[0x38..]];
        Run.Tool("sim", "create", _scratch.PathOf("pod"), "--chips", "1", "--sfdp", Saved(table), "--jedec-id", id, "--chip-size", "32MiB")
            .Succeeded();

        var chip = Run.Tool("probe", "-d", device, "--json").Json.GetProperty("chips")[0];

        Assert.Equal(("EF4019", 32 << 20), (chip.GetProperty("jedecId").GetString(), chip.GetProperty("sizeBytes").GetInt32()));
        Assert.Equal(2 << 20, chip.GetProperty("tableSizeBytes").GetInt32());
        Assert.Contains("the id gives 32 MiB and the table 2 MiB", Run.Tool("probe", "-d", device).Output);
        Assert.Equal(32 << 20, new FileInfo(_scratch.PathOf("pod/chip-000.bin")).Length);
    }

    [Theory]
    [InlineData(" 53 46 44 50\n*\n 06 01", "line 2: '*' hides rows")]
    [InlineData("0000000 4653 5044\n*", "line 2: the dump ends in '*'")]
    [InlineData("0000000 4653 5044 010", "line 1: '010' is not a hex word")]
    [InlineData("0000000 043123 050104 200000", "'200000' is not an octal number of 16 bits")]
    [InlineData("0000000 4653 5044\n*\n0000100", "could be hex, octal or decimal")]
    [InlineData("", "SFDP signature")]
    [InlineData("53 46 44 50\n06 0g", "line 2: '0g' is not hex")]
    [InlineData("00: 53 46 44 50\n10: 06 01", "line 2: the address should be 4")]
    [InlineData("53 46 44 50 06 01 00 ff 00 06 01 10 30 00 00 ff", "no whole basic parameter table")]
    public void A_bad_dump_is_refused_with_the_cause(string text, string message)
    {
        var run = Run.Tool("sim", "create", _scratch.PathOf("pod"), "--chips", "1", "--sfdp", Saved(Text(text)), "--jedec-id", "EF4019");

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void The_firmware_finds_the_dumps_part_in_later_runs()
    {
        Run.Tool("sim", "create", _scratch.PathOf("pod"), "--chips", "20", "--sfdp", Saved(Table), "--jedec-id", "0xC2 20 19").Succeeded();

        var chip = Run.Tool("probe", "-d", $"sim:{_scratch.PathOf("pod")}", "--json").Json.GetProperty("chips")[19];

        Assert.Equal(("C22019", 32 << 20), (chip.GetProperty("jedecId").GetString(), chip.GetProperty("sizeBytes").GetInt32()));
    }

    public void Dispose() => _scratch.Dispose();

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    /// <param name="addressRadix">0 for no addresses, and then no stars.</param>
    private static string Printed(byte[] bytes, int addressRadix, int radix, int wordBytes)
    {
        string Address(int at) => addressRadix == 0 ? "" : Convert.ToString(at, addressRadix).PadLeft(7, '0');
        string Word(byte[] word)
        {
            ulong value = BitConverter.ToUInt64([.. word, .. new byte[8]]);
            int width = radix == 16 ? 2 * wordBytes : ((8 * wordBytes) + 2) / 3;
            return radix == 10 ? $"{value,5}" : Convert.ToString((long)value, radix).PadLeft(width, '0');
        }

        byte[][] rows = [.. bytes.Chunk(16)];
        List<string> lines = [];
        foreach ((int index, byte[] row) in rows.Index())
        {
            if (addressRadix == 0 || index == 0 || !row.SequenceEqual(rows[index - 1]))
            {
                lines.Add($"{Address(16 * index)} {string.Join(' ', row.Chunk(wordBytes).Select(Word))}");
            }
            else if (lines[^1] != "*")
            {
                lines.Add("*");
            }
        }

        return string.Join('\n', [.. lines, Address(bytes.Length), ""]);
    }

    private static string Spaced(byte[] row) => string.Join(' ', row.Select(value => $"{value:x2}"));

    private static string Rows(int width, Func<int, byte[], string> line) =>
        string.Concat(Table.Chunk(width).Select((row, index) => line(index * width, row) + "\n"));

    private string Saved(byte[] contents, string name = "dump.hex")
    {
        File.WriteAllBytes(_scratch.PathOf(name), contents);
        return _scratch.PathOf(name);
    }
}
