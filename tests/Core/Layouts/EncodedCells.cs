using XorPod.Core.Layouts;

namespace XorPod.Core.Tests.Layouts;

/// <summary>Random bytes in every data cell of a layout, with their parities, and a planner to get them back.</summary>
internal sealed class EncodedCells
{
    private const int CellBytes = 16;

    private readonly byte[][] _cells;
    private readonly RecoveryPlanner _planner;

    public EncodedCells(Layout layout)
    {
        Layout = layout;
        Load = new int[layout.CellCount];
        _planner = new RecoveryPlanner(layout);
        _cells = [.. Load.Select(_ => new byte[CellBytes])];
        var random = new Random(1);
        foreach (int cell in layout.DataCells)
        {
            random.NextBytes(_cells[cell]);
        }

        foreach (Stripe stripe in layout.Stripes)
        {
            _cells[stripe.Parity] = Sum(stripe.Data);
        }
    }

    public Layout Layout { get; }

    public int[] Load { get; }

    /// <summary>Every set of this many devices.</summary>
    public IEnumerable<int[]> FailureSets(int size) => size == 0
        ? [[]]
        : FailureSets(size - 1)
            .SelectMany(
                set => Enumerable.Range(0, set.Length == 0 ? Layout.DeviceCount : set[0]),
                (set, device) => (int[])[device, .. set]);

    public bool Survives(int[] failed) => _planner.Survives(Lost(failed));

    public bool SurvivesOneMore(int[] failed) => _planner.SurvivesOneMore(Lost(failed));

    /// <summary>Checks the plan of every lost cell, also after one that has none.</summary>
    public bool RecoversAll(int[] failed) =>
        Lost(failed).Index().Where(cell => cell.Item).Select(cell => CheckedPlan(failed, cell.Index)).ToList().TrueForAll(plan =>
            plan is not null);

    /// <summary>The cells to read, or null. The test fails unless they all survive and add up to the target's bytes.</summary>
    public int[] CheckedPlan(int[] failed, int target)
    {
        bool[] lost = Lost(failed);
        var sources = new int[Layout.CellCount];
        int count = _planner.Plan(lost, target, Load, sources);
        if (count < 0)
        {
            return null;
        }

        int[] plan = sources[..count];
        if (plan.Any(cell => lost[cell]) || !Sum(plan).SequenceEqual(_cells[target]))
        {
            Assert.Fail($"With devices {string.Join(' ', failed)} lost, cells {string.Join(' ', plan)} do not give {target}.");
        }

        return plan;
    }

    private bool[] Lost(int[] failed)
    {
        var lost = new bool[Layout.CellCount];
        foreach (int device in failed)
        {
            Array.Fill(lost, true, device * Layout.RowsPerDevice, Layout.RowsPerDevice);
        }

        return lost;
    }

    private byte[] Sum(int[] cells)
    {
        var sum = new byte[CellBytes];
        foreach (int cell in cells)
        {
            for (int index = 0; index < CellBytes; index++)
            {
                sum[index] ^= _cells[cell][index];
            }
        }

        return sum;
    }
}
