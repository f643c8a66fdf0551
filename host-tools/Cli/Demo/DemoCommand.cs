using System.CommandLine;
using XorPod.Cli.Shell;
using XorPod.Cli.Volume;

namespace XorPod.Cli.Demo;

internal static class DemoCommand
{
    private const int SampleBytes = 1 << 20;
    private const int MaxBytes = 32 << 20;

    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE")
        {
            Description = $"The file to store, up to {Units.Size(MaxBytes)}. It is only read. Without it, random bytes.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<int> seed = CommonOptions.Seed();
        var command = new ExampleCommand(
            "demo",
            "Takes a file through an array's whole life, on simulated chips in memory.",
            "xorpod demo README.md")
        {
            file, seed,
        };
        command.SetAction(parsed =>
        {
            var random = new Random(parsed.GetValue(seed));
            string? path = parsed.GetValue(file);
            byte[] data = path is null ? Sample(random) : Load(path, terminal);
            var narration = new Narration(parsed.WantsJson() ? terminal.Note : terminal.Print);
            using var story = new Story(data, random, narration);
            story.Tell(path is null ? "a sample of random bytes" : path);
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new { fileBytes = data.Length, narration.Steps });
            }
        });
        return command;
    }

    private static byte[] Sample(Random random)
    {
        var data = new byte[SampleBytes];
        random.NextBytes(data);
        return data;
    }

    private static byte[] Load(string path, Terminal terminal)
    {
        using var input = new InputFile(path, terminal);
        if (input.KnownBytes > MaxBytes)
        {
            throw new CommandException(
                ExitCode.BadUsage,
                $"The demo takes up to {Units.Size(MaxBytes)}, to stay quick. "
                    + "For a larger file, use 'xorpod sim create', 'format' and 'write'.");
        }

        var data = new byte[input.KnownBytes];
        return data[..input.Read(data)];
    }
}
