using System.Text;
using System.Text.Json;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Tests;

/// <summary>One run of the tool in this process, with its streams captured.</summary>
internal sealed record Run(int ExitCode, byte[] OutputBytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    public JsonElement Json => JsonDocument.Parse(OutputBytes).RootElement;

    public static Run Tool(params string[] args) => WithInput([], args);

    public static Run WithInput(byte[] input, params string[] args)
    {
        using var output = new MemoryStream();
        using var text = new StreamWriter(output) { AutoFlush = true };
        using var error = new StringWriter();
        var terminal = new Terminal { BinaryInput = new MemoryStream(input), BinaryOutput = output, Output = text, Error = error };
        int exitCode = XorPodCommand.Run(args, terminal);
        return new Run(exitCode, output.ToArray(), error.ToString());
    }

    public Run Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }
}
