namespace XorPod.Analysis.Placement;

internal static class Subsets
{
    /// <summary>The number of subsets, exact below 2^53.</summary>
    public static double Count(int items, int size)
    {
        double count = size > items ? 0 : 1;
        for (int taken = 0; taken < Math.Min(size, items - size); taken++)
        {
            count = count * (items - taken) / (taken + 1);
        }

        return count;
    }

    public static IEnumerable<int[]> All(int items, int size)
    {
        int[] subset = [.. Enumerable.Range(0, size)];
        do
        {
            yield return [.. subset];
        }
        while (Advance(subset, items));
    }

    /// <summary>Turns a rising subset into the next in dictionary order; false after the last.</summary>
    public static bool Advance(Span<int> subset, int items)
    {
        int moved = subset.Length - 1;
        while (moved >= 0 && subset[moved] == items - subset.Length + moved)
        {
            moved--;
        }

        if (moved < 0)
        {
            return false;
        }

        subset[moved]++;
        for (int later = moved + 1; later < subset.Length; later++)
        {
            subset[later] = subset[later - 1] + 1;
        }

        return true;
    }
}
