using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// Schwarz's adjustable layout on the complete graph with 2d vertices. The edges come first among the devices, in
/// the order (0,1), (0,2), ..., (2d-2,2d-1), and the vertex parities follow. Puncturing turns the diameter
/// (i, i+d) of each colour into that colour's parity.
/// </summary>
public static class PuncturedLayout
{
    /// <summary>The smallest d, on 10 devices.</summary>
    public const int MinColours = 2;

    /// <summary>The largest d, on 253 devices.</summary>
    public const int MaxColours = 11;

    /// <summary>The paper's layout, <c>punctured:d</c>.</summary>
    public static LayoutForms Create(int d) => FromColouring($"punctured:{d}", d, LawlessColouring(d));

    /// <summary>The layout for a colour from 0 to d-1 on each edge, with one diameter of each colour.</summary>
    /// <exception cref="ArgumentException">d is out of range, or two diameters have one colour.</exception>
    internal static LayoutForms FromColouring(string name, int d, int[] colourOfEdge)
    {
        CheckRange(d);
        var plain = new Stripe[2 * d];
        var punctured = new Stripe[3 * d];
        for (int vertex = 0; vertex < 2 * d; vertex++)
        {
            plain[vertex] = VertexStripe(d, vertex, skipped: vertex);
            punctured[vertex] = VertexStripe(d, vertex, skipped: (vertex + d) % (2 * d));
        }

        for (int vertex = 0; vertex < d; vertex++)
        {
            punctured[(2 * d) + vertex] = ColourStripe(EdgeDevice(d, vertex, vertex + d), colourOfEdge);
        }

        int devices = d * ((2 * d) + 1);
        return new LayoutForms(name, new Layout(devices, 1, plain), new Layout(devices, 1, punctured));
    }

    /// <summary>The colour of each edge in Lawless's factorisation into d zigzag paths.</summary>
    internal static int[] LawlessColouring(int d)
    {
        CheckRange(d);
        int vertices = 2 * d;
        var colourOfEdge = new int[EdgeCount(d)];
        for (int colour = 0; colour < d; colour++)
        {
            // The paper lists i+1, i-2, i+3 as vertices. They are steps: read as vertices they miss edges.
            for (int step = 1, vertex = colour; step < vertices; step++)
            {
                int next = (vertex + (step % 2 == 1 ? step : vertices - step)) % vertices;
                colourOfEdge[EdgeDevice(d, vertex, next)] = colour;
                vertex = next;
            }
        }

        return colourOfEdge;
    }

    /// <summary>The number of edges, which is also the device of vertex 0.</summary>
    private static int EdgeCount(int d) => d * ((2 * d) - 1);

    /// <summary>The device of the edge between two vertices.</summary>
    public static int EdgeDevice(int d, int one, int other)
    {
        int low = one < other ? one : other;
        int high = one + other - low;
        return (low * ((4 * d) - low - 1) / 2) + high - low - 1;
    }

    private static Stripe VertexStripe(int d, int vertex, int skipped)
    {
        var data = new int[(2 * d) - (skipped == vertex ? 1 : 2)];
        for (int other = 0, found = 0; other < 2 * d; other++)
        {
            if (other != vertex && other != skipped)
            {
                data[found++] = EdgeDevice(d, vertex, other);
            }
        }

        return new Stripe(EdgeCount(d) + vertex, data);
    }

    private static Stripe ColourStripe(int diameter, int[] colourOfEdge)
    {
        var edges = new int[colourOfEdge.Length];
        int found = 0;
        for (int edge = 0; edge < colourOfEdge.Length; edge++)
        {
            if (edge != diameter && colourOfEdge[edge] == colourOfEdge[diameter])
            {
                edges[found++] = edge;
            }
        }

        var data = new int[found];
        Array.Copy(edges, data, found);
        return new Stripe(diameter, data);
    }

    private static void CheckRange(int d)
    {
        if (d < MinColours || d > MaxColours)
        {
            throw new ArgumentException($"A punctured layout needs d from {MinColours} to {MaxColours}, not {d}.");
        }
    }
}
