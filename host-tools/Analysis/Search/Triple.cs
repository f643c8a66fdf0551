namespace XorPod.Analysis.Search;

/// <summary>A data device of a flat layout at tolerance 3, as the three stripes that it is in.</summary>
internal readonly record struct Triple(int X, int Y, int Z)
{
    public ulong Column => (1UL << X) | (1UL << Y) | (1UL << Z);

    public static IEnumerable<Triple> All(int stripes) =>
        from z in Enumerable.Range(0, stripes)
        from y in Enumerable.Range(0, z)
        from x in Enumerable.Range(0, y)
        select new Triple(x, y, z);

    public Triple MovedBy(int[] turn) => new(turn[X], turn[Y], turn[Z]);
}
