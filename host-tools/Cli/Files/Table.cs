namespace XorPod.Cli.Files;

/// <summary>The columns that a command asked for from a user's file, as text.</summary>
internal sealed class Table(string path, IReadOnlyList<string> headings, IReadOnlyDictionary<string, Column> columns)
{
    private const int HeadingsShown = 20;

    public string Path { get; } = path;

    public int RowCount => columns.Values.FirstOrDefault()?.Count ?? 0;

    /// <summary>A sentence for errors.</summary>
    public string ColumnList => $"Its columns are: {string.Join(", ", headings.Take(HeadingsShown).Select(Column.Shorten))}.";

    /// <summary>A column that must be there, by the name under which it was asked for.</summary>
    public Column this[string name] => Find(name) ?? throw new FormatException($"{Path} has no column '{name}'. {ColumnList}");

    /// <summary>
    /// Where a name stands among headings. Failing an exact match, case, spaces and punctuation are ignored, and then
    /// a unit in brackets too.
    /// </summary>
    public static int[] Matches(IReadOnlyList<string> headings, string name)
    {
        Func<string, string>[] spellings = [text => text.Trim(), Letters, text => Letters(text.Split('(', '[', '（')[0])];
        return spellings
            .Select((spell, step) => (Spell: spell, Wanted: step == 0 ? name.Trim() : Letters(name)))
            .Where(way => way.Wanted.Length > 0)
            .Select(way => Enumerable.Range(0, headings.Count).Where(index => way.Spell(headings[index]) == way.Wanted).ToArray())
            .FirstOrDefault(found => found.Length > 0, []);
    }

    public Column? Find(string name) => columns.GetValueOrDefault(name);

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
