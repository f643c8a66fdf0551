using System.CommandLine;
using System.Globalization;
using XorPod.Cli.Options;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Sim;

/// <summary>The options that say which chips to put in.</summary>
internal sealed class PartOptions
{
    private readonly Option<string> _part = new("--part") { Description = $"One of {string.Join(", ", PartCatalog.Names)}.", HelpName = "NAME" };
    private readonly SizeOption _size = new("--chip-size", "Another size than the part's own.");
    private readonly Option<string> _sfdp = new("--sfdp") { Description = "A NOR part that behaves as this SFDP dump says.", HelpName = "FILE.hex" };
    private readonly Option<string> _id = new("--jedec-id") { Description = "The id of the dump's part, such as EF4018.", HelpName = "HEX" };

    public PartOptions() => _part.CompletionSources.Add([.. PartCatalog.Names]);

    public Option[] All => [_part, _size, _sfdp, _id];

    /// <param name="usual">The part to take where the options do not say otherwise.</param>
    public PartModel PartIn(ParseResult parsed, PartModel usual) =>
        (parsed.GetValue(_part), _size.BytesIn(parsed), parsed.GetValue(_sfdp), parsed.GetValue(_id)) switch
        {
            (null, null, null, null) => usual,
            (var name, var size, null, null) => PartCatalog.Get(name ?? usual.Name, size),
            (null, null, { } file, { } id) => FromDump(file, ParseId(id)),
            (_, _, null, _) or (_, _, _, null) => throw new FormatException("--sfdp and --jedec-id go together."),
            _ => throw new FormatException("A dump says what the part is, so --sfdp goes with neither --part nor --chip-size."),
        };

    private static PartModel FromDump(string file, int id)
    {
        byte[] dump = SfdpFile.Read(file);
        try
        {
            return SfdpTable.PartFrom(dump, id);
        }
        catch (FormatException error)
        {
            throw new FormatException($"{file}: {error.Message}");
        }
    }

    private static int ParseId(string text)
    {
        string digits = string.Concat(text.Replace("0x", "", StringComparison.OrdinalIgnoreCase).Where(letter => letter is not (' ' or ':' or '-')));
        return digits.Length == 6 && int.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out int id) && id >> 16 is not (0 or 0xFF)
            ? id
            : throw new FormatException($"'{text}' is not a JEDEC id. Write three bytes in hex, the maker's first, such as EF4018.");
    }
}
