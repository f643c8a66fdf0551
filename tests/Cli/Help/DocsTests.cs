using System.Text.RegularExpressions;

namespace XorPod.Cli.Tests.Help;

public partial class DocsTests
{
    public static TheoryData<string> Pages => [.. DocPage.All.Select(page => page.Name)];

    public static TheoryData<string> PagesThatRun => [.. DocPage.All.Where(page => page.LinesToRun.Any()).Select(page => page.Name)];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_shown_parses(string page) => Assert.Empty(
        from line in new DocPage(page).LinesToParse
        from parsed in ShellLine.Parse(line)
        from error in parsed.Errors
        select $"{line}: {error.Message}");

    [SkippableTheory]
    [MemberData(nameof(PagesThatRun))]
    public async Task Console_fences_run_in_order_in_an_empty_folder(string page)
    {
        Skip.If(OperatingSystem.IsWindows(), "The docs' commands are written for bash.");
        using var folder = new ScratchFolder();
        foreach (string line in new DocPage(page).LinesToRun)
        {
            (int exitCode, string printed) = await Bash.RunAsync(line, folder.PathOf(""));

            string expected = ExitComment().Match(line) is { Success: true } comment ? comment.Groups[1].Value : "0";
            Assert.True($"{exitCode}" == expected, $"{page}: '{line}' exited with {exitCode}, not {expected}:\n{printed}");
        }
    }

    [GeneratedRegex(@"#.*\bexits? (?:with |code )?(\d)\b")]
    private static partial Regex ExitComment();
}
