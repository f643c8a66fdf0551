using System.Numerics;
using XorPod.Analysis.Robustness;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Counting;

/// <summary>
/// Exact counts for any table of XOR equations. Budgets are in sets, not seconds, so results never depend on the machine.
/// </summary>
internal static class Enumeration
{
    private const double FirstSizesBudget = 5e7;
    private const double WholeLayoutBudget = 2.5e9;
    private const double ToleranceBudget = 1e9;

    public static SurvivorCounts Count(CheckMatrix matrix, CountingEffort effort)
    {
        int largest = LargestSurvivable(matrix.Layout);
        bool whole = effort == CountingEffort.Thorough && HasNarrowColumns(matrix) && SizeWithin(matrix, WholeLayoutBudget) == largest;
        long[] counts = CountUpTo(matrix, whole ? largest : SizeWithin(matrix, FirstSizesBudget), wantedSize: largest);
        return new SurvivorCounts(
            [.. counts.TakeWhile(count => count > 0).Select(count => (BigInteger)count)],
            IsComplete: counts.Length > largest || counts[^1] == 0,
            RobustnessMethod.Enumeration);
    }

    /// <summary>The tolerance; or, where the first fatal size is too large to reach, the most that was proved.</summary>
    public static int ProvenTolerance(CheckMatrix matrix)
    {
        int deepest = SizeWithin(matrix, ToleranceBudget);
        long[] counts = [1];
        while (true)
        {
            counts = CountUpTo(matrix, counts.Length, wantedSize: counts.Length);
            int whole = counts.Zip(Binomials.Row(matrix.Layout.DeviceCount)).TakeWhile(sets => sets.First == sets.Second).Count();
            if (whole < counts.Length || counts.Length > deepest)
            {
                return whole - 1;
            }
        }
    }

    /// <summary>More failed cells than there are equations cannot be recovered.</summary>
    public static int LargestSurvivable(Layout layout) => layout.Stripes.Length / layout.RowsPerDevice;

    private static bool HasNarrowColumns(CheckMatrix matrix) => matrix.Layout.RowsPerDevice == 1 && matrix.WordsPerColumn <= 2;

    private static int SizeWithin(CheckMatrix matrix, double budget)
    {
        Layout layout = matrix.Layout;
        double work = 0;
        int size = -1;
        foreach (BigInteger sets in Binomials.Row(layout.DeviceCount).Take(LargestSurvivable(layout) + 1))
        {
            work += (double)sets * (HasNarrowColumns(matrix) ? 1 : (size + 2.0) * layout.RowsPerDevice * layout.RowsPerDevice);
            if (work > budget)
            {
                break;
            }

            size++;
        }

        return Math.Max(size, 1);
    }

    /// <param name="wantedSize">The largest size to count, if that can be done without visiting the sets.</param>
    private static long[] CountUpTo(CheckMatrix matrix, int neededSize, int wantedSize)
    {
        if (HasNarrowColumns(matrix))
        {
            return matrix.WordsPerColumn == 1
                ? CountUpTo(matrix.Columns<ulong>(), neededSize, wantedSize)
                : CountUpTo(matrix.Columns<UInt128>(), neededSize, wantedSize);
        }

        var counts = new long[neededSize + 1];
        Visit(new XorFailureSet(matrix), matrix.Layout.DeviceCount, counts);
        return counts;
    }

    private static long[] CountUpTo<T>(T[] columns, int neededSize, int wantedSize)
        where T : unmanaged, IBinaryInteger<T>
    {
        bool survivesPairs = columns.Append(T.Zero).Distinct().Count() > columns.Length;
        long[] fatal = survivesPairs && neededSize <= SmallFatalSets.LargestSize
            ? [.. SmallFatalSets.Count(columns).Take(wantedSize + 1)]
            : [];
        return fatal.Length > neededSize
            ? [.. fatal.Zip(Binomials.Row(columns.Length), (lost, all) => (long)all - lost)]
            : IndependentSets<T>.Count(columns, neededSize);
    }

    private static void Visit(FailureSet failed, int devicesLeft, Span<long> countsFromHere)
    {
        countsFromHere[0]++;
        for (int device = 0; device < devicesLeft && countsFromHere.Length > 1; device++)
        {
            if (failed.TryAdd(device))
            {
                Visit(failed, device, countsFromHere[1..]);
                failed.RemoveLast();
            }
        }
    }
}
