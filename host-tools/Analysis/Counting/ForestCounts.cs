using System.Numerics;

namespace XorPod.Analysis.Counting;

/// <summary>
/// At tolerance 2 a data device is an edge between its two stripes, and a parity is an edge from its stripe to one
/// extra vertex. A failure set is survivable exactly when it is a forest. Forests are counted by their number of
/// edges: choose the tree that holds one given vertex, then any forest on the rest.
/// </summary>
internal static class ForestCounts
{
    /// <summary>Forests of the complete graph.</summary>
    public static BigInteger[] Complete(int vertices)
    {
        var forests = new List<BigInteger[]> { new BigInteger[] { 1 } };
        for (int n = 1; n <= vertices; n++)
        {
            var counts = new BigInteger[n];
            foreach ((int others, BigInteger choices) in Binomials.Row(n - 1).Index())
            {
                BigInteger cayleyTrees = BigInteger.Pow(others + 1, Math.Max(0, others - 1));
                AddTrees(counts, choices * cayleyTrees, others, forests[n - 1 - others]);
            }

            forests.Add(counts);
        }

        return forests[vertices];
    }

    /// <summary>Forests of the graph that joins every row to every column, and all of them to the extra vertex.</summary>
    public static BigInteger[] Square(int side)
    {
        BigInteger[][] choose = [.. Enumerable.Range(0, side + 1).Select(n => Binomials.Row(n).ToArray())];
        BigInteger[,][] bipartite = Bipartite(side, choose);
        var counts = new BigInteger[(2 * side) + 1];
        foreach ((int rows, int columns) in Pairs(side, side))
        {
            BigInteger trees =
                (rows + columns + 1) * BigInteger.Pow(columns + 1, rows) * BigInteger.Pow(rows + 1, columns) / ((columns + 1) * (rows + 1));
            AddTrees(counts, choose[side][rows] * choose[side][columns] * trees, rows + columns, bipartite[side - rows, side - columns]);
        }

        return counts;
    }

    private static BigInteger[,][] Bipartite(int side, BigInteger[][] choose)
    {
        var forests = new BigInteger[side + 1, side + 1][];
        foreach ((int rows, int columns) in Pairs(side, side))
        {
            BigInteger[] counts = forests[rows, columns] = rows == 0 ? [1] : new BigInteger[rows + columns];
            foreach ((int otherRows, int joined) in Pairs(rows - 1, columns))
            {
                BigInteger trees = BigInteger.Pow(otherRows + 1, Math.Max(0, joined - 1)) * BigInteger.Pow(joined, otherRows);
                BigInteger choices = choose[rows - 1][otherRows] * choose[columns][joined];
                AddTrees(counts, choices * trees, otherRows + joined, forests[rows - 1 - otherRows, columns - joined]);
            }
        }

        return forests;
    }

    private static IEnumerable<(int, int)> Pairs(int lastFirst, int lastSecond) =>
        Enumerable.Range(0, lastFirst + 1).SelectMany(_ => Enumerable.Range(0, lastSecond + 1), (first, second) => (first, second));

    private static void AddTrees(BigInteger[] counts, BigInteger trees, int treeEdges, BigInteger[] rest)
    {
        for (int edges = 0; edges < rest.Length; edges++)
        {
            counts[treeEdges + edges] += trees * rest[edges];
        }
    }
}
