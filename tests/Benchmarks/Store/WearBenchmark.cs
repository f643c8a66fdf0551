using XorPod.Torture;

namespace XorPod.Benchmarks.Store;

internal sealed class WearBenchmark : IBenchmark
{
    private const int HotBlocks = 64;
    private const int MeanErases = 60;

    public string Name => "wear";

    public string Description => "The spread of erase counts when 64 blocks of an 80% full array are rewritten and the rest lie cold.";

    public void Run(string[] arguments)
    {
        Rig rig = Rig.Formatted(new Build("punctured:3", arguments.Length > 0 ? int.Parse(arguments[0], null) : 4096)).Fill(80);
        while (rig.Enclosure[0].BlockErases.Average() < MeanErases)
        {
            rig.WriteRandomly(24, HotBlocks).Flush();
        }

        int[] erases = [.. rig.Verify().Enclosure.Chips.SelectMany(chip => chip.BlockErases)];
        double mean = erases.Average();
        Console.WriteLine($"{erases.Length:N0} erase blocks, mean {mean:F1} erases: "
            + $"from {erases.Min()} ({(erases.Min() / mean) - 1:P1}) to {erases.Max()} (+{(erases.Max() / mean) - 1:P1}).");
    }
}
