using System.Numerics;
using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>Any table of XOR equations.</summary>
internal sealed class XorModel(string name, int tolerance, Layout layout, Func<BigInteger[]>? closedForm = null)
    : LayoutModel(name, tolerance, layout.DeviceCount, (double)layout.DataCells.Length / layout.RowsPerDevice)
{
    private readonly CheckMatrix _matrix = new(layout);

    public override Layout Equations => layout;

    /// <summary>Each cell is rebuilt from the shortest stripe that it is in, and a cell that serves twice is read once.</summary>
    public override double RebuildReads
    {
        get
        {
            int rows = layout.RowsPerDevice;
            ILookup<int, int[]> stripesOfCell = layout.Stripes
                .Select(stripe => (int[])[stripe.Parity, .. stripe.Data])
                .SelectMany(cells => cells, (cells, cell) => (cells, cell))
                .ToLookup(entry => entry.cell, entry => entry.cells);
            return Enumerable.Range(0, DeviceCount).Average(device => Enumerable.Range(device * rows, rows)
                .SelectMany(cell => stripesOfCell[cell].MinBy(cells => cells.Length) ?? [])
                .Where(cell => cell / rows != device)
                .Distinct()
                .Count()) / rows;
        }
    }

    internal override FailureSet NewFailureSet() => new XorFailureSet(_matrix);

    internal override SurvivorCounts CountSurvivors(CountingEffort effort)
    {
        SurvivorCounts counts = closedForm is null ? Enumeration.Count(_matrix, effort) : SurvivorCounts.OfClosedForm(closedForm());

        // The proof of a file's tolerance may have gone further than this count.
        return counts.BySize.Length > Tolerance ? counts : counts with { BySize = [.. Binomials.Row(DeviceCount).Take(Tolerance + 1)] };
    }
}
