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

    public int Count => cells.Count;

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

    /// <summary>Whether a cell is empty, or holds one of the usual words for a missing value.</summary>
    public bool IsBlank(int row) => Blanks.Contains(cells[row]);

    /// <summary>The error for a bad value, naming its row and column.</summary>
    /// <param name="problem">Follows the quoted value: "is not a number."</param>
    public FormatException Bad(int row, string problem) => new(
        $"{path}, row {fileRows[row]}, column '{Shorten(Heading)}': "
            + $"{(cells[row].Length == 0 ? "the empty cell" : $"'{Shorten(cells[row])}'")} {problem}");
}
