using System.Text.Json;
using XorPod.Cli.Files;
using XorPod.Client.Text;

namespace XorPod.Cli.Fitting;

/// <summary>Burn-in reports as one table: a row for each chip, a column for each of its fields, and one for the report's name.</summary>
internal static class BurnInTable
{
    public const string Cycles = "eraseCycles";
    public const string Failed = "failed";

    private const string ReportColumn = "report";

    /// <summary>Looks past any byte-order mark, and the zeros of a wide encoding.</summary>
    public static bool IsJson(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> leading = [0xEF, 0xBB, 0xBF, 0xFE, 0xFF, 0, .. " \t\r\n"u8];
        return bytes.TrimStart(leading) is [(byte)'{', ..];
    }

    public static Table Parse((string Path, string Text)[] reports, IEnumerable<string> wanted)
    {
        Dictionary<string, string>[] chips = [.. reports.SelectMany(report => ChipsOf(report.Path, report.Text))];
        string source = reports.Length == 1 ? reports[0].Path : "The joined burn-in report";
        string[] headings = [.. chips.SelectMany(chip => chip.Keys).Distinct()];
        int[] rows = [.. Enumerable.Range(1, chips.Length)];
        var columns =
            from name in wanted.Distinct()
            from heading in Table.Matches(headings, name).Take(1).Select(index => headings[index])
            select KeyValuePair.Create(
                name,
                new Column(source, heading, [.. chips.Select(chip => chip.GetValueOrDefault(heading, ""))], rows));
        return new Table(source, headings, columns.ToDictionary(), others: []);
    }

    private static IEnumerable<Dictionary<string, string>> ChipsOf(string path, string text)
    {
        Dictionary<string, JsonElement>?[] chips = JsonFile.Parse<Report>(text, path, "a burn-in report").Chips;
        return chips.Length == 0 || chips.Contains(null)
            ? throw new FormatException($"{path} is not a burn-in report: its list of chips is empty or has gaps.")
            : chips.Select(chip => new Dictionary<string, string>(chip!.ToDictionary(field => field.Key, field => field.Value.ToString()))
            {
                [ReportColumn] = path,
            });
    }

    private sealed record Report(Dictionary<string, JsonElement>?[] Chips);
}
