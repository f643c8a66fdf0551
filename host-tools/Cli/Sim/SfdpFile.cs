using System.Text.RegularExpressions;
using XorPod.Cli.Files;

namespace XorPod.Cli.Sim;

/// <summary>Reads an SFDP dump: the raw bytes from sysfs, or hex as xxd, hexdump -C, a C array or a person writes it.</summary>
internal static partial class SfdpFile
{
    private const int LimitBytes = 256 << 10;

    public static byte[] Read(string path)
    {
        if (File.Exists(path) && new FileInfo(path).Length is > 0 and <= LimitBytes && File.ReadAllBytes(path) is [0x53, 0x46, 0x44, 0x50, _, 1, ..] raw)
        {
            return raw;
        }

        string[] lines = Colour().Replace(TextFile.Read(path, limitBytes: LimitBytes), "").ReplaceLineEndings("\n").Split('\n');
        int first = Array.FindIndex(lines, line => Signature().IsMatch(Remark().Replace(line, "")));
        Match start = first >= 0 ? Signature().Match(lines[first]) : Match.Empty;
        bool hasOffsets = start.Success && Offset().IsMatch(lines[first][..start.Index]);
        List<byte> bytes = [];
        for (int index = Math.Max(0, first); index < lines.Length; index++)
        {
            string line = Remark().Replace(index == first && !hasOffsets ? lines[index][start.Index..] : lines[index], "");
            try
            {
                if (hasOffsets)
                {
                    AddAtOffset(bytes, line, followsRepeat: index > 0 && lines[index - 1].Trim() == "*");
                }
                else
                {
                    bytes.AddRange(BytesOf(line));
                }
            }
            catch (FormatException error)
            {
                throw new FormatException($"{path}, line {index + 1}: {error.Message} A dump is bytes in hex, starting 53 46 44 50.");
            }
        }

        return [.. bytes];
    }

    private static void AddAtOffset(List<byte> bytes, string line, bool followsRepeat)
    {
        if (line.Trim() is "" or "*")
        {
            return;
        }

        Match offset = Offset().Match(line);
        int address = offset.Success ? Convert.ToInt32(offset.Groups[1].Value, 16) : -1;

        // hexdump writes a star for rows of 16 that equal the one before.
        while (followsRepeat && bytes.Count >= 16 && bytes.Count < address && address <= LimitBytes)
        {
            bytes.Add(bytes[^16]);
        }

        string rest = line[offset.Length..];
        bytes.AddRange(address == bytes.Count
            ? BytesOf(line[..offset.Length].Contains(':') ? rest.Split("  ")[0] : rest)
            : throw new FormatException($"the address should be {bytes.Count:x}."));
    }

    private static IEnumerable<byte> BytesOf(string text) => Separators().Split(text).Where(word => word.Length > 0).SelectMany(word =>
        HexWord().Match(word) is { Success: true } hex
            ? Convert.FromHexString(hex.Groups[1].Value)
            : throw new FormatException($"'{word[..Math.Min(word.Length, 20)]}' is not hex bytes."));

    [GeneratedRegex(@"(0x)?53[\s,;]*(0x)?46[\s,;]*(0x)?44[\s,;]*(0x)?50", RegexOptions.IgnoreCase)]
    private static partial Regex Signature();

    [GeneratedRegex(@"^\s*(?:0x)?([0-9a-f]{2,8})(?::\s*|\s+|$)", RegexOptions.IgnoreCase)]
    private static partial Regex Offset();

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex Colour();

    [GeneratedRegex(@"/\*.*?\*/|(#|//|\|).*")]
    private static partial Regex Remark();

    [GeneratedRegex(@"[\s,;{}""\u200B\uFEFF\x1A]+")]
    private static partial Regex Separators();

    [GeneratedRegex("^(?:0x)?((?:[0-9a-f]{2})+)$", RegexOptions.IgnoreCase)]
    private static partial Regex HexWord();
}
