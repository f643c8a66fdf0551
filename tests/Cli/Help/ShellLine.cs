using System.CommandLine;
using System.Text.RegularExpressions;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Tests.Help;

/// <summary>Reads the command lines that the help and the docs show, as a shell would.</summary>
internal static partial class ShellLine
{
    public static RootCommand NewTool() => XorPodCommand.Create(
        new Terminal { BinaryInput = Stream.Null, BinaryOutput = Stream.Null, Output = TextWriter.Null, Error = TextWriter.Null });

    /// <summary>Each use of the tool in the line, parsed.</summary>
    public static IEnumerable<ParseResult> Parse(string line) => Commands(line)
        .Select(words => words.SkipWhile(word => word is "sudo" or "time" || word.Contains('=')).ToArray())
        .Where(words => words is ["xorpod", ..])
        .Select(words => NewTool().Parse(words[1..]));

    private static List<List<string>> Commands(string line)
    {
        List<List<string>> commands = [[]];
        foreach (Match token in Token().Matches(line))
        {
            if (token.Groups["separator"].Success)
            {
                commands.Add([]);
            }
            else if (token.Groups["word"].Success)
            {
                commands[^1].Add(token.Value.Replace("\"", "").Replace("'", ""));
            }
        }

        return commands;
    }

    [GeneratedRegex("""#.*|(?<separator><\(|[|&;()]+)|\d?[<>]+&?\s*\S+|(?<word>("[^"]*"|'[^']*'|[^\s|&;()<>])+)""")]
    private static partial Regex Token();
}
