namespace XorPod.Cli.Shell;

internal static class Spelling
{
    private const int MostSlips = 2;

    /// <summary>A question to append to an error, if one of the choices is near the word; otherwise nothing.</summary>
    public static string Hint(string word, IEnumerable<string> choices)
    {
        string typed = word.TrimStart('-').ToLowerInvariant();
        int SlipsTo(string choice) => typed.Length > MostSlips && choice.TrimStart('-').StartsWith(typed, StringComparison.Ordinal)
            ? 0
            : Distance(typed, choice.TrimStart('-'));

        return choices.MinBy(SlipsTo) is { } nearest && SlipsTo(nearest) <= Math.Min(MostSlips, typed.Length / 2)
            ? $" Did you mean '{nearest}'?"
            : "";
    }

    /// <summary>The fewest letters to add, drop or change.</summary>
    private static int Distance(string one, string other)
    {
        int[] row = [.. Enumerable.Range(0, other.Length + 1)];
        foreach (char letter in one)
        {
            int diagonal = row[0]++;
            for (int at = 1; at < row.Length; at++)
            {
                int changed = diagonal + (letter == other[at - 1] ? 0 : 1);
                diagonal = row[at];
                row[at] = Math.Min(changed, 1 + Math.Min(row[at], row[at - 1]));
            }
        }

        return row[^1];
    }
}
