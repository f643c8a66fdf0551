namespace XorPod.Analysis.Search;

/// <summary>A data device of a complete-graph layout, as the two vertices that it joins.</summary>
internal readonly record struct Edge(int One, int Other)
{
    /// <summary>The edges of the graph with 2d vertices, in the order of their devices.</summary>
    public static IEnumerable<Edge> All(int d) =>
        Enumerable.Range(0, 2 * d).SelectMany(one => Enumerable.Range(one + 1, (2 * d) - one - 1), (one, other) => new Edge(one, other));

    public bool IsDiameter(int d) => Math.Abs(One - Other) == d;

    public Edge Turned(int d, int vertices) => new((One + vertices) % (2 * d), (Other + vertices) % (2 * d));
}
