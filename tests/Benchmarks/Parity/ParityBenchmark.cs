using System.Runtime.InteropServices;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;

namespace XorPod.Benchmarks.Parity;

/// <summary>The paper's RAID 6+1 has d groups of 2d-2 data and 3 parity devices, as many of each as punctured:d.</summary>
internal sealed class ParityBenchmark : IBenchmark
{
    private const int SlotBytes = 4128;
    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(2);

    public string Name => "parity";

    public string Description => "The vector kernel beside ISA-L's Reed-Solomon (needs libisal-dev)";

    public void Run(string[] arguments)
    {
        if (!NativeLibrary.TryLoad(IsalRaid.Library, out _))
        {
            throw new InvalidOperationException($"{IsalRaid.Library} is missing. On Debian: apt-get install libisal-dev");
        }

        Console.WriteLine($"GB/s of data encoded or rebuilt, in blocks of {SlotBytes} bytes on one core");
        Console.WriteLine($"{"",-16}{"XorPod",8}{"ISA-L",8}{"ratio",8}");
        Compare(3);
        Compare(11);
    }

    private static void Compare(int d)
    {
        Layout layout = PuncturedLayout.Create(d).High;
        var kernel = new VectorParityKernel();
        var random = new Random(1);
        byte[][] cells = [.. Enumerable.Range(0, layout.CellCount).Select(_ => new byte[SlotBytes])];
        Array.ForEach(cells, random.NextBytes);
        Stripe stripe = layout.Stripes[0];
        byte[][] survivors = [.. stripe.Data.Skip(1).Append(stripe.Parity).Select(cell => cells[cell])];
        var rebuilt = new byte[SlotBytes];
        using var raid = new IsalRaid(d, (2 * d) - 2, SlotBytes);

        double[] encoding = Race.FastestSeconds(Duration, 20, () => kernel.Encode(layout, cells, cells.Length, SlotBytes), raid.Encode);
        double[] rebuilding =
            Race.FastestSeconds(Duration, 500, () => kernel.Combine(survivors, survivors.Length, rebuilt, SlotBytes), raid.Rebuild);
        if (!rebuilt.AsSpan().SequenceEqual(cells[stripe.Data[0]]) || !raid.RebuiltCorrectly)
        {
            throw new InvalidOperationException("A rebuilt block differs from the original.");
        }

        Print($"d = {d} encode", layout.DataCells.Length * SlotBytes, encoding);
        Print($"d = {d} rebuild", SlotBytes, rebuilding);
    }

    private static void Print(string work, int bytes, double[] seconds) =>
        Console.WriteLine($"{work,-16}{bytes / seconds[0] / 1e9,8:F1}{bytes / seconds[1] / 1e9,8:F1}{seconds[1] / seconds[0],8:F2}");
}
