using System.CommandLine;
using System.Globalization;
using XorPod.Board;

namespace XorPod.Cli.Options;

/// <summary>Sockets as users list them: 3 7, 3,7, 0-7 or all.</summary>
internal sealed class SocketList : Argument<string[]>
{
    public SocketList(bool allUnlessGiven = false)
        : base("SOCKETS")
    {
        Description = $"Such as 3 7, 0-7 or all{(allUnlessGiven ? " (the default)" : "")}.";
        Arity = allUnlessGiven ? ArgumentArity.ZeroOrMore : ArgumentArity.OneOrMore;
    }

    public static int Parse(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int socket) && socket < ReferenceBoard.MaxSockets
            ? socket
            : throw new FormatException($"'{text}' is not a socket. Sockets are numbered from 0 to {ReferenceBoard.MaxSockets - 1}.");

    /// <param name="all">What the word stands for.</param>
    public int[] In(ParseResult parsed, int[] all)
    {
        string[] words = parsed.GetValue(this) is [_, ..] given ? given : ["all"];
        int[] sockets = [.. words.SelectMany(word => word.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
            .SelectMany(word => Expand(word, all))
            .Distinct()
            .Order()];
        return sockets.Length > 0 ? sockets : throw new FormatException("That names no socket.");
    }

    private static IEnumerable<int> Expand(string word, int[] all) => word.Split('-') switch
    {
        ["all"] => all,
        [[_, ..] first, [_, ..] last] when Parse(first) <= Parse(last) => Enumerable.Range(Parse(first), Parse(last) - Parse(first) + 1),
        _ => [Parse(word)],
    };
}
