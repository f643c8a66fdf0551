using XorPod.Core.Layouts;

namespace XorPod.Store.Tests;

internal static class FailureSets
{
    public static IEnumerable<int[]> Of(int devices, int size, int from = 0) => size == 0
        ? [[]]
        : Enumerable.Range(from, devices - from)
            .SelectMany(first => Of(devices, size - 1, first + 1).Select(rest => (int[])[first, .. rest]));

    /// <summary>Worked out apart from the firmware's planner: the lost devices' columns of the check matrix are independent.</summary>
    public static bool IsSurvivable(Layout layout, int[] lost)
    {
        var basis = new List<int>();
        foreach (int device in lost)
        {
            int column = layout.Stripes.Select((stripe, row) => stripe.Parity == device || stripe.Data.Contains(device) ? 1 << row : 0)
                .Sum();
            basis.Add(basis.Aggregate(column, (reduced, earlier) => Math.Min(reduced, reduced ^ earlier)));
        }

        return !basis.Contains(0);
    }
}
