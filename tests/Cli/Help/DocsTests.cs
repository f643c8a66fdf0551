using System.Diagnostics;
using System.Text.RegularExpressions;

namespace XorPod.Cli.Tests.Help;

public partial class DocsTests
{
    private static readonly TimeSpan LineLimit = TimeSpan.FromMinutes(5);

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
            (int exitCode, string printed) = await RunInBashAsync(line, folder.PathOf(""));

            string expected = ExitComment().Match(line) is { Success: true } comment ? comment.Groups[1].Value : "0";
            Assert.True($"{exitCode}" == expected, $"{page}: '{line}' exited with {exitCode}, not {expected}:\n{printed}");
        }
    }

    private static async Task<(int ExitCode, string Printed)> RunInBashAsync(string line, string folder)
    {
        var start = new ProcessStartInfo("bash", ["-c", $"exec 2>&1 </dev/null; {line}"]) { WorkingDirectory = folder, RedirectStandardOutput = true };
        start.Environment["PATH"] = $"{AppContext.BaseDirectory}:{start.Environment["PATH"]}";
        // An example must never reach the enclosure on the developer's desk.
        start.Environment.Remove("XORPOD_DEVICE");
        using Process bash = Process.Start(start);
        try
        {
            string printed = await bash.StandardOutput.ReadToEndAsync().WaitAsync(LineLimit);
            await bash.WaitForExitAsync();
            return (bash.ExitCode, printed);
        }
        finally
        {
            bash.Kill(entireProcessTree: true);
        }
    }

    [GeneratedRegex(@"#.*\bexits? (?:with |code )?(\d)\b")]
    private static partial Regex ExitComment();
}
