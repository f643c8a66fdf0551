using System.Text.Json;

namespace XorPod.Cli.Shell;

/// <summary>Counts, lists and names as they go into sentences.</summary>
internal static class Words
{
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <summary>An enum's value, spelt as in JSON.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>A word of a command line that the user may paste.</summary>
    public static string ForShell(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_.,:/+=@".Contains(letter) || letter == Path.DirectorySeparatorChar) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Such as "socket 4" or "sockets 0-20, 23".</summary>
    public static string Sockets(IEnumerable<int> sockets)
    {
        int[] sorted = [.. sockets.Order()];
        IEnumerable<string> runs = sorted.Index()
            .GroupBy(entry => entry.Item - entry.Index, entry => entry.Item)
            .Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(", ", run));
        return $"{(sorted.Length == 1 ? "socket" : "sockets")} {string.Join(", ", runs)}";
    }
}
