using System.Text.RegularExpressions;
using XorPod.Cli.Files;

namespace XorPod.Cli.Sim;

/// <summary>Reads an SFDP dump: the raw bytes from sysfs, or text as xxd, hexdump, od, a C array or a person writes it.</summary>
internal static partial class SfdpFile
{
    private const int LimitBytes = 256 << 10;

    public static byte[] Read(string path)
    {
        bool isSmall = File.Exists(path) && new FileInfo(path).Length is > 0 and <= LimitBytes;
        if (isSmall && File.ReadAllBytes(path) is [0x53, 0x46, 0x44, 0x50, _, 1, ..] raw)
        {
            return raw;
        }

        return Parse(TextFile.Read(path, limitBytes: LimitBytes), path);
    }

    /// <summary>The dump starts at the SFDP signature, whose spelling also shows how the rest is written.</summary>
    public static byte[] Parse(string text, string path)
    {
        string[] lines = Colour().Replace(text, "").Replace('\u00A0', ' ').ReplaceLineEndings("\n").Split('\n');
        string[][] rows = [.. lines.Select(WordsOf)];
        (int first, int skipped, DumpNotation notation) = FindSignature(rows);
        bool hasAddresses = skipped == 1 && Zero().IsMatch(rows[first][0]);
        if (!hasAddresses)
        {
            rows[first] = rows[first][skipped..];
        }

        // xxd -i follows its array with the length.
        int closing = Array.FindIndex(lines, first, line => line.TrimStart().StartsWith('}'));
        rows = closing > first && rows.Skip(closing).SelectMany(row => row).FirstOrDefault() == "unsigned" ? rows[..closing] : rows;

        // hexdump counts in hex and od in octal, unless told otherwise. Only the rows themselves can say which it was.
        Reading[] readings = [.. (hasAddresses ? (int[])[16, 8, 10] : [0]).Select(radix => Join(rows, first, notation, radix))];
        Reading best = readings.MaxBy(reading => reading.Line)!;
        if (best.Bytes is null)
        {
            throw new FormatException($"{path}, line {best.Line}: {best.Problem} A dump is bytes in hex, starting 53 46 44 50, "
                + "or what xxd, hexdump or od prints of them as unsigned numbers.");
        }

        return readings.All(reading => reading.Bytes is null || reading.Bytes.SequenceEqual(best.Bytes))
            ? best.Bytes
            : throw new FormatException($"{path}: its addresses could be hex, octal or decimal. Dump again with -v.");
    }

    private static string[] WordsOf(string line)
    {
        // xxd sets its column of text apart by two spaces alone, and that text can look like hex.
        if (XxdRow().Match(line) is { Success: true } row)
        {
            line = row.Value;
        }

        return [.. Separators().Split(Remark().Replace(line, "")).Where(word => word.Length > 0)];
    }

    /// <summary>The first row with the signature in it, and the words before it. Failing that, the start, as hex bytes.</summary>
    private static (int Row, int Skipped, DumpNotation Notation) FindSignature(string[][] rows)
    {
        for (int row = 0; row < rows.Length; row++)
        {
            for (int skipped = 0; skipped < rows[row].Length; skipped++)
            {
                IEnumerable<string> words = rows[row].Skip(skipped);
                if (DumpNotation.All.FirstOrDefault(notation => notation.BeginsWithSignature(words)) is { } found)
                {
                    return (row, skipped, found);
                }
            }
        }

        return (0, 0, DumpNotation.Bytes);
    }

    private static Reading Join(string[][] rows, int first, DumpNotation notation, int addressRadix)
    {
        var joined = new DumpRows(notation, addressRadix, LimitBytes);
        int line = first;
        try
        {
            while (line < rows.Length)
            {
                joined.Add(rows[line++]);
            }

            return new Reading(joined.Bytes, int.MaxValue, null);
        }
        catch (FormatException error)
        {
            return new Reading(null, line, error.Message);
        }
    }

    [GeneratedRegex(@"^\s*(?:0x)?[0-9a-f]{2,8}:\s*\S+(?: \S+)*(?=  |$)", RegexOptions.IgnoreCase)]
    private static partial Regex XxdRow();

    [GeneratedRegex("^(?:0x)?0{2,8}:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Zero();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();

    // The last two are the columns of text of hexdump -C and od -t z.
    [GeneratedRegex(@"/\*.*?\*/|(#|//|\||  >).*", RegexOptions.NonBacktracking)]
    private static partial Regex Remark();

    [GeneratedRegex(@"[\s,;={}""\u200B\uFEFF\x1A]+|(?<=:)")]
    private static partial Regex Separators();

    /// <param name="Line">Where the problem is.</param>
    private sealed record Reading(byte[]? Bytes, int Line, string? Problem);
}
