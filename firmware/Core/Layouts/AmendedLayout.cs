namespace XorPod.Core.Layouts;

/// <summary>
/// The complete graph with 2d vertices, numbered as in <see cref="PuncturedLayout"/>, and then one more parity
/// device for each colour of Lawless's factorisation.
/// </summary>
public static class AmendedLayout
{
    /// <summary>The layout <c>amended:d</c>, which survives three failures on 2d(d+1) devices.</summary>
    public static LayoutForms Create(int d)
    {
        int[] colourOfEdge = PuncturedLayout.LawlessColouring(d);
        Layout graph = PuncturedLayout.Create(d).Low;
        var stripes = new Stripe[3 * d];
        System.Array.Copy(graph.Stripes, stripes, 2 * d);
        for (int colour = 0; colour < d; colour++)
        {
            var path = new int[(2 * d) - 1];
            for (int edge = 0, found = 0; edge < colourOfEdge.Length; edge++)
            {
                if (colourOfEdge[edge] == colour)
                {
                    path[found++] = edge;
                }
            }

            stripes[(2 * d) + colour] = new Stripe(graph.DeviceCount + colour, path);
        }

        return new LayoutForms($"amended:{d}", 3, new Layout(graph.DeviceCount + d, 1, stripes));
    }
}
