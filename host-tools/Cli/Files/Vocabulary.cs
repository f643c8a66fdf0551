using System.Text.RegularExpressions;

namespace XorPod.Cli.Files;

/// <summary>Words that mean one thing in a heading or a cell, whatever their case and however they are joined.</summary>
/// <param name="list">In lower case, with spaces between.</param>
internal sealed partial class Vocabulary(string list)
{
    private readonly HashSet<string> _words = new(list.Split(' '), StringComparer.OrdinalIgnoreCase);

    /// <summary>In lower case: ageInDays and AGE_IN_DAYS both give age, in, days.</summary>
    public static string[] WordsOf(string text) => [.. Word().Matches(text).Select(word => word.Value.ToLowerInvariant())];

    public bool Has(string word) => _words.Contains(word);

    /// <summary>Whether the text's words, run together, are one of these.</summary>
    public bool Is(string text) => Has(string.Concat(WordsOf(text)));

    /// <summary>Whether one of these occurs among the text's words, or as two of them together.</summary>
    public bool IsIn(string text)
    {
        string[] words = WordsOf(text);
        return words.Any(Has) || words.Zip(words.Skip(1), string.Concat).Any(Has);
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
