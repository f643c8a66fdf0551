namespace XorPod.Cli.Tests.Shell;

public class UsageErrorTests
{
    [Theory]
    [InlineData("stauts -d x", "'xorpod' has no command 'stauts'. Did you mean 'status'? See 'xorpod --help'.")]
    [InlineData("destroy", "'xorpod' has no command 'destroy'. See")]
    [InlineData("sim", "'xorpod sim' needs a command: create, inject, run, serve.")]
    [InlineData("sim inject pod kil 3", "Did you mean 'kill'?")]
    [InlineData("sim inject kill 3", "DIR is missing, as in 'xorpod sim inject pod kill 3 7 11'.")]
    [InlineData("tolerance -d x", "TOLERANCE is missing")]
    [InlineData("tolerance -d x two", "TOLERANCE takes a whole number, not 'two'.")]
    [InlineData("format --spares 1.5", "--spares takes a whole number, not '1.5'.")]
    [InlineData("format --seed 99999999999", "of fewer digits")]
    [InlineData("read -d x --length 1 --jsno", "'xorpod read' has no option '--jsno'. Did you mean '--json'?")]
    [InlineData("write -d x --ofset=5 file", "no option '--ofset'. Did you mean '--offset'?")]
    [InlineData("read -d x file --len 1", "Did you mean '--length'?")]
    [InlineData("-d x status", "Write -d after 'xorpod status'")]
    [InlineData("completion tcsh", "one of: 'bash', 'zsh', 'fish', 'powershell'. See 'xorpod completion --help'.")]
    public void A_slip_is_named_in_one_line(string line, string words)
    {
        Run run = Run.Tool(line.Split(' '));

        Assert.Contains(words, Assert.Single(run.Error.TrimEnd().Split('\n')));
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
    }

    [Fact]
    public void A_name_after_two_dashes_is_a_file() => Assert.Contains("Cannot read '--odd'", Run.Tool("demo", "--", "--odd").Error);

    [Fact]
    public void Without_a_command_the_tool_lists_them()
    {
        Run run = Run.Tool();

        Assert.Equal((2, "", Run.Tool("--help").Output), (run.ExitCode, run.Output, run.Error));
    }

    [Fact]
    public void Help_works_as_a_command() =>
        Assert.Equal(Run.Tool("sim", "create", "--help").Output, Run.Tool("help", "sim", "create").Succeeded().Output);
}
