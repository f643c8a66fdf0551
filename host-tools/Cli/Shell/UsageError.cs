using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;

namespace XorPod.Cli.Shell;

/// <summary>Says what is wrong with a command line. The parser's own messages name .NET types, and miss the typo behind them.</summary>
internal static class UsageError
{
    /// <returns>Null if the command line is sound, or asks for help.</returns>
    public static string? Of(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (parsed.Action is not ParseErrorAction && parsed.Action != command.Action)
        {
            return null;
        }

        CommandResult[] path = [.. PathTo(parsed.CommandResult)];
        string name = string.Join(' ', path.Skip(1).Select(step => step.Command.Name).Prepend("xorpod"));
        string? problem = UnknownCommand(parsed, name) ?? UnknownOption(parsed, path, name)
            ?? MissingPart(parsed, path, name) ?? parsed.Errors.Select(Reword).FirstOrDefault();
        return problem is null ? null : $"{problem} See '{name} --help'.";
    }

    private static IEnumerable<CommandResult> PathTo(CommandResult last) =>
        last.Parent is CommandResult parent ? [.. PathTo(parent), last] : [last];

    private static string? UnknownCommand(ParseResult parsed, string name) =>
        parsed.CommandResult.Command.Subcommands is [_, ..] commands && parsed.UnmatchedTokens is [var word, ..] && !LooksLikeOption(word)
            ? $"'{name}' has no command '{word}'.{Spelling.Hint(word, commands.Select(command => command.Name))}"
            : null;

    // The parser takes a mistyped option for an argument, so that 'read --jsno' would fill a file of that name.
    private static string? UnknownOption(ParseResult parsed, CommandResult[] path, string name)
    {
        IEnumerable<string> arguments = path.SelectMany(step => step.Children.OfType<ArgumentResult>())
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        IEnumerable<string> escaped = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Select(token => token.Value);
        if (arguments.Concat(parsed.UnmatchedTokens).Except(escaped).FirstOrDefault(LooksLikeOption)?.Split('=')[0] is not { } word)
        {
            return null;
        }

        string[] known = [.. path[^1].Command.Options.Concat(path[0].Command.Options.Where(option => option.Recursive))
            .SelectMany(option => option.Aliases.Prepend(option.Name))];
        return known.Contains(word)
            ? $"Write {word} after '{name}', with its value if it takes one."
            : $"'{name}' has no option '{word}'.{Spelling.Hint(word, known)}";
    }

    // The parser checks only the last command's arguments, and so would miss the DIR of 'sim inject'.
    private static string? MissingPart(ParseResult parsed, CommandResult[] path, string name)
    {
        Command command = path[^1].Command;
        if (path.SelectMany(step => step.Command.Arguments).FirstOrDefault(IsMissing) is { } missing)
        {
            return $"{missing.Name} is missing{(command is ExampleCommand { Example: var example } ? $", as in '{example}'" : "")}.";
        }

        return command.Action is null
            ? $"'{name}' needs a command: {string.Join(", ", command.Subcommands.Select(next => next.Name))}."
            : null;

        bool IsMissing(Argument argument) =>
            argument is { HasDefaultValue: false, Arity.MinimumNumberOfValues: > 0 }
                && parsed.GetResult(argument) is not { Tokens.Count: > 0 };
    }

    private static string Reword(ParseError error)
    {
        string? name = error.SymbolResult switch
        {
            OptionResult result => result.Option.Name,
            ArgumentResult { Parent: OptionResult result } => result.Option.Name,
            ArgumentResult result => result.Argument.Name,
            _ => null,
        };
        if (name is not null && error.SymbolResult!.Tokens is [.., var value] && error.Message.Split("as expected type") is [_, var type])
        {
            return type.Contains("System.Int", StringComparison.Ordinal)
                ? $"{name} takes a whole number{(value.Value.All(char.IsAsciiDigit) && value.Value != "" ? " of fewer digits" : "")}, "
                    + $"not '{value.Value}'."
                : $"{name} cannot be '{value.Value}'.";
        }

        string[] lines = error.Message.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return lines is [var first, _, ..] ? $"{first} {string.Join(", ", lines[1..]).TrimEnd('.')}." : error.Message;
    }

    private static bool LooksLikeOption(string word) =>
        word.StartsWith('-') && word.TrimStart('-') is [var first, ..] && char.IsAsciiLetter(first);
}
