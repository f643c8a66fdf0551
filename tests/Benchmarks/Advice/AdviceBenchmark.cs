using System.Globalization;

namespace XorPod.Benchmarks.Advice;

/// <summary>Prints the table of docs/advice.md.</summary>
internal sealed class AdviceBenchmark : IBenchmark
{
    private const int UsualLives = 10_000;

    public string Name => "advice";

    public string Description => "Losses seen beside the losses that advice claimed, in several worlds. [LIVES]";

    public void Run(string[] arguments)
    {
        int lives = arguments is [string given] ? int.Parse(given, CultureInfo.InvariantCulture) : UsualLives;
        Console.WriteLine("| World | Years at 2, a life | Switches, a life | At 2 | At 3 | At 2, counting only failures |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|");
        foreach (World world in World.All)
        {
            var trial = new AdviceTrial(world, lives);
            var blind = new AdviceTrial(world, lives, countsOnlyFailures: true);
            Console.WriteLine($"| {world.Name} | {trial.Low.Years / lives:0.0} | {(double)trial.Switches / lives:0.0} | "
                + $"{Losses(trial.Low)} | {Losses(trial.High)} | {Losses(blind.Low)} |");
        }
    }

    private static string Losses(AdviceTrial.Spell spell) => $"{spell.Seen} / {spell.Claimed:0}";
}
