using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace XorPod.Cli.Files;

/// <summary>Reads CSV as spreadsheets save it: any usual delimiter, with titles above the table and totals below it.</summary>
internal static class CsvFile
{
    public const int LimitRows = 5_000_000;

    private const int RowsSearchedForHeadings = 50;
    private const string Delimiters = ",;\t|";

    private static readonly HashSet<string> TotalLabels = new(
        ["total", "totals", "grand total", "sum", "summe", "gesamt"],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Reads those of the wanted columns that the file has. The row that names most of them holds the headings.</summary>
    /// <param name="note">Told of each guess and each row left out.</param>
    public static Table Read(string path, IEnumerable<string> wanted, Action<string> note) =>
        Parse(TextFile.Read(path, note), path, wanted, note);

    public static Table Parse(string text, string path, IEnumerable<string> wanted, Action<string> note)
    {
        string[] names = [.. wanted.Distinct()];
        (char delimiter, int headingRow, string[] headings) = FindHeadings(text, path, names);
        (string Name, int Index, List<string> Cells)[] picks =
            [.. names.SelectMany(name => IndexOf(headings, name, path).Select(index => (name, index, new List<string>())))];
        var fileRows = new List<int>();
        string[]? units = null;
        string[] last = [];
        foreach ((int row, string[] cells) in Rows(text, delimiter, path).Where(record => record.Row > headingRow && picks.Length > 0))
        {
            if (fileRows.Count == 0 && units is null && IsUnitRow(cells))
            {
                units = cells;
            }
            else if (!IsRemark(cells, headings) && !cells.AsSpan().SequenceEqual(headings))
            {
                Check(cells, headings, path, row, fileRows.Count);
                fileRows.Add(row);
                Array.ForEach(picks, pick => pick.Cells.Add(pick.Index < cells.Length ? cells[pick.Index] : ""));
                last = cells;
            }
        }

        if (last.FirstOrDefault(cell => cell.Length > 0) is { } label && TotalLabels.Contains(label.TrimEnd(':')))
        {
            note($"{path}, row {fileRows[^1]} is a total, and is left out.");
            Array.ForEach(picks, pick => pick.Cells.RemoveAt(fileRows.Count - 1));
        }

        if (picks is [{ Cells: [] }, ..])
        {
            throw new FormatException($"{path} has no rows below its headings.");
        }

        return new Table(path, [.. headings.Where(heading => heading.Length > 0)], picks.ToDictionary(
            pick => pick.Name,
            pick => new Column(path, headings[pick.Index], pick.Cells, fileRows)
            {
                Delimiter = delimiter,
                UnitCell = units?.ElementAtOrDefault(pick.Index),
            }));
    }

    private static (char Delimiter, int Row, string[] Headings) FindHeadings(string text, string path, string[] names)
    {
        string start = text[..Math.Min(text.Length, 1 << 18)];
        var candidates =
            from delimiter in Delimiters
            from record in Rows(start, delimiter, path: null).Take(RowsSearchedForHeadings)
            let found = names.Count(name => Table.Matches(record.Cells, name).Length > 0)
            orderby found descending, record.Cells.Count(cell => cell.Any(char.IsLetter)) descending, record.Row
            select (delimiter, record.Row, record.Cells);
        return candidates.FirstOrDefault() is { Cells: not null } best ? best : throw new FormatException($"{path} is empty.");
    }

    private static int[] IndexOf(string[] headings, string name, string path) => Table.Matches(headings, name) is { Length: < 2 } found
        ? found
        : throw new FormatException($"{path} has more than one column called '{name}'. Rename the others.");

    /// <summary>The rows that hold anything, numbered as a spreadsheet shows them. Without a path, broken quotes pass.</summary>
    private static IEnumerable<(int Row, string[] Cells)> Rows(string text, char delimiter, string? path)
    {
        using var parser = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = delimiter.ToString(),
            TrimOptions = TrimOptions.Trim,
            IgnoreBlankLines = false,
            BadDataFound = null,
        });
        for (int lastLine = 0; parser.Read(); lastLine = parser.RawRow)
        {
            // An unclosed quote would otherwise swallow the rows after it without a word.
            if (path is not null && parser.RawRow > lastLine + 1 && parser.RawRecord.AsSpan().Count('"') % 2 == 1)
            {
                throw new FormatException($"{path}, row {parser.Row}: a quote is opened and never closed.");
            }

            string[] cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
            if (Array.Exists(cells, cell => cell.Length > 0))
            {
                yield return (parser.Row, cells);
            }
        }
    }

    private static bool IsUnitRow(string[] cells) =>
        cells.All(cell => cell is "" or "-" or ['(' or '[', .., ')' or ']'] || TimeUnit.Named(cell) is not null);

    private static bool IsRemark(string[] cells, string[] headings) =>
        cells[0].StartsWith("```", StringComparison.Ordinal)
        || (cells[0].StartsWith('#')
            && (cells[0].StartsWith("# ", StringComparison.Ordinal) || headings.Length > 1)
            && cells.Skip(1).All(cell => cell.Length == 0));

    private static void Check(string[] cells, string[] headings, string path, int row, int rowsSoFar)
    {
        if (Array.FindLastIndex(cells, cell => cell.Length > 0) >= headings.Length)
        {
            throw new FormatException(
                $"{path}, row {row} has {cells.Length} cells under {headings.Length} headings. "
                    + "Put quotes round a value that holds the delimiter.");
        }

        if (rowsSoFar == LimitRows)
        {
            throw new FormatException($"{path} has more than the limit of {LimitRows:N0} rows.");
        }
    }
}
