using System.Text.Json;
using XorPod.Client.Text;

namespace XorPod.Cli.Shell;

/// <summary>Counts, lists and names as they go into sentences.</summary>
internal static class Words
{
    public static string Count(long count, string noun) => Wording.Count(count, noun);

    /// <summary>An enum's value, spelt as in JSON.</summary>
    public static string Name(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>A word of a command line that the user may paste.</summary>
    public static string ForShell(string word) =>
        word.All(letter => char.IsLetterOrDigit(letter) || "-_.,:/+=@".Contains(letter) || letter == Path.DirectorySeparatorChar)
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Sockets(IEnumerable<int> sockets) => Wording.Sockets(sockets);
}
