namespace XorPod.Cli.Files;

/// <summary>The columns that a command asked for from a user's file, as text.</summary>
/// <param name="others">Those that <see cref="TableQuery.AlsoKeeps"/> picked.</param>
internal sealed class Table(
    string path,
    IReadOnlyList<string> headings,
    IReadOnlyDictionary<string, Column> columns,
    IReadOnlyList<Column> others)
{
    private const int HeadingsShown = 20;

    public string Path { get; } = path;

    public int RowCount => Named.Concat(Others).FirstOrDefault()?.Count ?? 0;

    public IEnumerable<Column> Named => columns.Values;

    public IReadOnlyList<Column> Others => others;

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

    public Table Pick(int[] rows)
    {
        Dictionary<Column, Column> picked = Named.Union(Others).ToDictionary(column => column, column => column.Pick(rows));
        return new(
            Path,
            headings,
            columns.ToDictionary(pair => pair.Key, pair => picked[pair.Value]),
            [.. others.Select(each => picked[each])]);
    }

    /// <summary>The rows of several files, each of which must have all the named columns.</summary>
    public static Table Join(IReadOnlyList<Table> tables, IEnumerable<string> names) => new(
        $"{tables[0].Path} and {tables.Count - 1:N0} more",
        [.. tables[0].Named.Select(column => column.Heading)],
        names.Distinct().ToDictionary(name => name, name => Column.Join([.. tables.Select(table => table[name])])),
        []);

    private static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
