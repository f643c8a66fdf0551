using System.CommandLine;
using XorPod.Cli.Options;
using XorPod.Simulator.Parts;

namespace XorPod.Cli.Sim;

/// <summary>The options that say which chips to put in.</summary>
internal sealed class PartOptions
{
    private readonly Option<string> _part = new("--part")
    {
        Description = $"One of {string.Join(", ", PartCatalog.Names)}.",
        HelpName = "NAME",
    };

    private readonly SizeOption _size = new("--chip-size", "Another size than the part's own. With --sfdp, the size that it really has.");

    private readonly Option<string> _sfdp = new("--sfdp")
    {
        Description = "A NOR part that behaves as this SFDP dump says: raw, in hex, or from xxd, hexdump or od.",
        HelpName = "FILE.hex",
    };

    private readonly Option<string> _id = new("--jedec-id")
    {
        Description = "The id of the dump's part, such as EF4018, or the six bytes that Linux prints.",
        HelpName = "HEX",
    };

    public PartOptions() => _part.CompletionSources.Add([.. PartCatalog.Names]);

    public Option[] All => [_part, _size, _sfdp, _id];

    /// <param name="usual">The part to take where the options do not say otherwise.</param>
    public PartModel PartIn(ParseResult parsed, PartModel usual) =>
        (parsed.GetValue(_part), _size.BytesIn(parsed), parsed.GetValue(_sfdp), parsed.GetValue(_id)) switch
        {
            (null, null, null, null) => usual,
            (null, var size, null, null) when !PartCatalog.Names.Contains(usual.Name) =>
                SfdpTable.PartFrom(usual.Sfdp, usual.JedecId, size),
            (var name, var size, null, null) => PartCatalog.Get(name ?? usual.Name, size),
            (null, var size, { } file, { } id) => FromDump(file, ParseId(id), size),
            (_, _, null, _) or (_, _, _, null) => throw new FormatException("--sfdp and --jedec-id go together."),
            _ => throw new FormatException("A dump says what the part is, so --sfdp does not go with --part."),
        };

    private static PartModel FromDump(string file, int id, long? sizeBytes)
    {
        byte[] dump = SfdpFile.Read(file);
        try
        {
            return SfdpTable.PartFrom(dump, id, sizeBytes);
        }
        catch (FormatException error)
        {
            throw new FormatException($"{file}: {error.Message}");
        }
    }

    // Linux reads six bytes. Those after the third are the maker's own, or the first three over again.
    private static int ParseId(string text)
    {
        string digits = string.Concat(text.Replace("0x", "", StringComparison.OrdinalIgnoreCase)
            .Where(letter => !char.IsWhiteSpace(letter) && letter is not (':' or '-' or ',')));
        bool isHex = digits.Length is 6 or 8 or 10 or 12 && digits.All(char.IsAsciiHexDigit);
        if (!isHex || Convert.ToInt32(digits[..2], 16) is 0 or 0xFF)
        {
            throw new FormatException($"'{text}' is not a JEDEC id. Write three to six bytes in hex, the maker's first, such as EF4018.");
        }

        return Convert.ToInt32(digits[..6], 16);
    }
}
