using System.Diagnostics;

namespace XorPod.Cli.Tests;

internal static class Bash
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    /// <summary>Runs a line with the tool on the path. It never reaches the enclosure on the developer's desk.</summary>
    public static async Task<(int ExitCode, string Printed)> RunAsync(string line, string folder, string? device = null)
    {
        var start = new ProcessStartInfo("bash", ["-c", $"exec 2>&1 </dev/null; {line}"])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        };
        start.Environment["PATH"] = $"{AppContext.BaseDirectory}:{start.Environment["PATH"]}";
        start.Environment["XORPOD_DEVICE"] = device ?? "";
        using Process bash = Process.Start(start);
        try
        {
            string printed = await bash.StandardOutput.ReadToEndAsync().WaitAsync(Limit);
            await bash.WaitForExitAsync();
            return (bash.ExitCode, printed);
        }
        finally
        {
            bash.Kill(entireProcessTree: true);
        }
    }
}
