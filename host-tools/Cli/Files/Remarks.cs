namespace XorPod.Cli.Files;

/// <summary>What a command tells the user about a file, on standard error as it goes and in its JSON at the end.</summary>
internal sealed class Remarks(Action<string> print)
{
    private readonly List<string> _notes = [];
    private readonly List<string> _warnings = [];

    /// <summary>The warnings too.</summary>
    public IReadOnlyList<string> Notes => _notes;

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The first few of some cells or headings, in quotes.</summary>
    public static string Listed(IEnumerable<string> values)
    {
        const int Shown = 8;
        string[] first = [.. values.Take(Shown + 1).Select(value => value.Length == 0 ? "empty" : $"'{Column.Shorten(value)}'")];
        return first.Length == 0 ? "none" : string.Join(", ", first.Take(Shown)) + (first.Length > Shown ? ", ..." : "");
    }

    /// <summary>How the file was read, where that is not in doubt.</summary>
    public void Understood(string text) => print(text);

    /// <summary>Something that was left out or changed.</summary>
    public void Note(string text)
    {
        _notes.Add(text);
        print(text);
    }

    /// <summary>A doubt that could make the result wrong. The text says what settles it.</summary>
    public void Warn(string text)
    {
        _notes.Add(text);
        _warnings.Add(text);
        print($"Warning: {text}");
    }
}
