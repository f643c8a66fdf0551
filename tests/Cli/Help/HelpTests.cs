using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Tests.Help;

public class HelpTests
{
    public static TheoryData<string> CommandPaths => [.. PathsBelow(ShellLine.NewTool())];

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public void Help_ends_with_an_example_that_uses_the_command(string path)
    {
        string[] words = path.Split(' ');
        Command command = ShellLine.NewTool().Parse(words).CommandResult.Command;
        string example = Assert.IsType<ExampleCommand>(command).Example;

        Assert.EndsWith($"Example:\n  {example}\n", Run.Tool([.. words, "--help"]).Succeeded().Output.ReplaceLineEndings("\n"));
        Assert.Contains(
            ShellLine.Parse(example),
            parsed => $"{PathOf(parsed.CommandResult.Command)} ".StartsWith($"{path} ", StringComparison.Ordinal));
        Assert.All(ShellLine.Parse(example), parsed => Assert.Empty(parsed.Errors));
        Assert.Empty(command.Children.Where(part => !part.Hidden && string.IsNullOrEmpty(part.Description)).Select(part => part.Name));
    }

    [Fact]
    public void The_tool_s_own_help_gives_the_exit_codes_and_an_example()
    {
        string help = Run.Tool("--help").Succeeded().Output;

        Assert.Contains("5 device not reachable", help);
        Assert.Contains("xorpod demo", help);
    }

    [Theory]
    [InlineData("xorpod comple", "completion")]
    [InlineData("xorpod completion z", "zsh")]
    [InlineData("xorpod completion bash --js", "--json")]
    public void The_completion_scripts_question_is_answered(string line, string choice) =>
        Assert.Contains(choice, Run.Tool($"[suggest:{line.Length}]", line).Succeeded().Output.Split(['\r', '\n']));

    [Fact]
    public void An_unknown_shell_is_bad_usage() => Assert.Equal(2, Run.Tool("completion", "csh").ExitCode);

    [Theory]
    [InlineData("xorpod completion bash > out.txt  # a comment", 0)]
    [InlineData("source <(xorpod completion 'bash')", 0)]
    [InlineData("true && A=b xorpod completion bash --colour 2>&1 | head", 1)]
    public void Shell_syntax_hides_no_mistake(string line, int errors) => Assert.Equal(errors, ShellLine.Parse(line).Single().Errors.Count);

    private static string PathOf(Command command) =>
        command.Parents.SingleOrDefault() is Command parent and not RootCommand ? $"{PathOf(parent)} {command.Name}" : command.Name;

    private static IEnumerable<string> PathsBelow(Command parent) =>
        parent.Subcommands.SelectMany(command => PathsBelow(command).Select(path => $"{command.Name} {path}").Prepend(command.Name));
}
