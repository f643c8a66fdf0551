using System.Text;
using XorPod.Cli.Sim;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Tests.Sim;

public sealed class SfdpFileTests : IDisposable
{
    private static readonly byte[] Table = PartCatalog.Get("w25q256jv").Sfdp;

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
        { "coloured", Text(Rows(16, (_, row) => $"\e[1;32m{Spaced(row)}\e[0m")) },
    };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_usual_form_reads_alike(string form, byte[] contents) =>
        Assert.Equal(Table, SfdpFile.Read(Saved(contents, form.Replace(' ', '_'))));

    [Theory]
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

    private static string Spaced(byte[] row) => string.Join(' ', row.Select(value => $"{value:x2}"));

    private static string Rows(int width, Func<int, byte[], string> line) =>
        string.Concat(Table.Chunk(width).Select((row, index) => line(index * width, row) + "\n"));

    private string Saved(byte[] contents, string name = "dump.hex")
    {
        File.WriteAllBytes(_scratch.PathOf(name), contents);
        return _scratch.PathOf(name);
    }
}
