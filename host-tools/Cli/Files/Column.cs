namespace XorPod.Cli.Files;

/// <summary>The cells of one column, trimmed. Rows count from 0 here, and as the file numbers them in messages.</summary>
internal sealed class Column(string path, string heading, IReadOnlyList<string> cells, IReadOnlyList<int> fileRows)
{
    private const int LettersShown = 40;

    private static readonly HashSet<string> Blanks = new(
        ["", "NA", "N/A", "#N/A", "null", "NaT", "NaN", "None", "-"],
        StringComparer.OrdinalIgnoreCase);

    public string Heading { get; } = heading;

    /// <summary>The column's cell in a row of units below the headings, if the file has one.</summary>
    public string? UnitCell { get; init; }

    /// <summary>The file's field separator, which hints at its decimal mark.</summary>
    public char Delimiter { get; init; } = ',';

    /// <summary>Each row's file, if they come from several.</summary>
    private IReadOnlyList<string>? Paths { get; init; }

    public int Count => cells.Count;

    public IReadOnlyList<string> Cells => cells;

    private IReadOnlyList<int> FileRows => fileRows;

    public string this[int row] => cells[row];

    public static string Shorten(string text) =>
        (text.Length > LettersShown ? text[..LettersShown] + "..." : text).ReplaceLineEndings(" ");

    /// <summary>Turns full-width letters and the typographic minus into ASCII.</summary>
    public static string Plain(string text) => System.Text.Ascii.IsValid(text) ? text : string.Concat(text.Select(letter => letter switch
    {
        >= '\uFF01' and <= '\uFF5E' => (char)(letter - 0xFEE0),
        '\u2212' => '-',
        _ => char.IsWhiteSpace(letter) ? ' ' : letter,
    }));

    /// <summary>The same column of several files, one after another.</summary>
    public static Column Join(IReadOnlyList<Column> parts) => parts[0].With(
        [.. parts.SelectMany(part => part.Cells)],
        [.. parts.SelectMany(part => part.FileRows)],
        [.. parts.SelectMany(part => Enumerable.Range(0, part.Count).Select(part.PathOf))]);

    public Column Pick(int[] rows) => With(
        Array.ConvertAll(rows, row => cells[row]),
        Array.ConvertAll(rows, row => fileRows[row]),
        Paths is null ? null : Array.ConvertAll(rows, PathOf));

    public Column Map(Func<int, string> cellOf) => With([.. Enumerable.Range(0, Count).Select(cellOf)], fileRows, Paths);

    /// <summary>The rows whose cells are not blank.</summary>
    public int[] FilledRows() => [.. Enumerable.Range(0, Count).Where(row => !IsBlank(row))];

    /// <summary>Whether a cell is empty, or holds one of the usual words for a missing value.</summary>
    public bool IsBlank(int row) => Blanks.Contains(cells[row]);

    /// <summary>The error for a bad value, naming its row and column.</summary>
    /// <param name="problem">Follows the quoted value: "is not a number."</param>
    public FormatException Bad(int row, string problem) => new(
        $"{PathOf(row)}, row {fileRows[row]}, column '{Shorten(Heading)}': "
            + $"{(cells[row].Length == 0 ? "the empty cell" : $"'{Shorten(cells[row])}'")} {problem}");

    private string PathOf(int row) => Paths?[row] ?? path;

    private Column With(IReadOnlyList<string> newCells, IReadOnlyList<int> newRows, IReadOnlyList<string>? paths) =>
        new(path, Heading, newCells, newRows) { UnitCell = UnitCell, Delimiter = Delimiter, Paths = paths };
}
