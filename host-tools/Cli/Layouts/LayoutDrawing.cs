using XorPod.Analysis.Layouts;
using XorPod.Analysis.Search;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Core.Layouts;

namespace XorPod.Cli.Layouts;

/// <summary>Draws a complete graph or a square as the paper does, and any other layout as a chart of stripes against devices.</summary>
internal static class LayoutDrawing
{
    private const int LeastWidth = 680;
    private const int Margin = 50;
    private const int MaxChartSide = 300;
    private const int MostColoursWithEdgeLabels = 5;
    private const string Uncoloured = "#777777";

    public static string ToSvg(LayoutSpec spec, LayoutModel model)
    {
        int lines = spec.Models[^1].Equations?.Stripes.Length / 3 ?? 0;
        int size = spec.IsAdjustable || model.Tolerance == 3 ? lines : model.Equations?.Stripes.Length / 2 ?? 0;
        if (size is >= PuncturedLayout.MinColours and <= PuncturedLayout.MaxColours && StartsWith(spec, PuncturedLayout.Create(size)))
        {
            return Graph(size, model, ColoursOf(spec, size));
        }

        return size is >= 2 and <= SquareLayout.MaxSide && StartsWith(spec, SquareLayout.Create(size))
            ? Grid(size, model, ColoursOf(spec, size))
            : Chart(model);
    }

    private static bool StartsWith(LayoutSpec spec, LayoutForms forms) =>
        spec.Models[0].Equations is { RowsPerDevice: 1 } plain
        && forms.Low.Stripes.Zip(plain.Stripes)
            .All(pair => pair.First.Parity == pair.Second.Parity && pair.First.Data.SequenceEqual(pair.Second.Data));

    /// <summary>The colour of each device that is in a stripe beyond the 2n of tolerance 2.</summary>
    private static Dictionary<int, string> ColoursOf(LayoutSpec spec, int size) => spec.Models[^1].Equations!.Stripes.Skip(2 * size)
        .SelectMany((stripe, colour) => stripe.Data.Append(stripe.Parity).Select(device => (device, Palette.At(colour))))
        .DistinctBy(entry => entry.device)
        .ToDictionary();

    private static string Graph(int d, LayoutModel model, Dictionary<int, string> colours)
    {
        var canvas = new SvgCanvas(LeastWidth, LeastWidth + Margin);
        int edges = Edge.All(d).Count();
        var labels = new List<((double, double) At, int Device)>();
        foreach ((int device, Edge edge) in Edge.All(d).Index())
        {
            bool isParity = model.Equations!.IsParity(device);
            canvas.Line(
                Vertex(edge.One), Vertex(edge.Other), ColourOf(device), d > 6 && !isParity ? 1.2 : 2.6, isParity, $"device {device}");

            // Off the middle, where the diameters cross, and turning one way so that labels keep apart.
            ((double X, double Y) near, (double X, double Y) far) = edge.Other - edge.One <= d
                ? (Vertex(edge.One), Vertex(edge.Other))
                : (Vertex(edge.Other), Vertex(edge.One));
            labels.Add((((0.58 * near.X) + (0.42 * far.X), (0.58 * near.Y) + (0.42 * far.Y)), device));
        }

        foreach (((double, double) at, int device) in d <= MostColoursWithEdgeLabels ? labels : [])
        {
            canvas.Circle(at, 9, SvgCanvas.Paper, SvgCanvas.Paper);
            canvas.Text(at, $"{device}", 13, ColourOf(device));
        }

        for (int device = edges; device < model.DeviceCount; device++)
        {
            int added = device - edges - (2 * d);
            (double, double) at = added < 0 ? Vertex(device - edges) : (30 + (added % 3 * 38), 62 + (added / 3 * 38));
            canvas.Circle(at, 16, SvgCanvas.Paper, added < 0 ? SvgCanvas.Ink : ColourOf(device));
            canvas.Text(at, $"{device}", 13);
        }

        string diameters = model.DataDevices < edges ? " A dashed diameter is the parity of its colour." : "";
        return canvas.ToSvg(LayoutText.Summary(model), $"Edges hold data, and a vertex is the parity of its edges.{diameters}");

        string ColourOf(int device) => colours.GetValueOrDefault(device, Uncoloured);

        (double X, double Y) Vertex(int vertex)
        {
            const double Radius = (LeastWidth / 2) - Margin;
            return (
                (LeastWidth / 2) + (Radius * double.SinPi((double)vertex / d)),
                ((LeastWidth + Margin) / 2) - (Radius * double.CosPi((double)vertex / d)));
        }
    }

    private static string Grid(int side, LayoutModel model, Dictionary<int, string> colours)
    {
        const int Pitch = 44;
        var canvas = new SvgCanvas(Math.Max(LeastWidth, (side + 3) * Pitch), ((side + 1) * Pitch) + (2 * Margin));
        for (int device = 0; device < side * (side + 2); device++)
        {
            int line = device - (side * side);
            (int row, int column) = line < 0 ? Math.DivRem(device, side) : line < side ? (line, side) : (side, line - side);
            (double, double) at = ((canvas.Width / 2) + ((column - (side / 2.0)) * Pitch), Margin + ((row + 0.5) * Pitch));
            string colour = colours.GetValueOrDefault(device, Uncoloured);
            bool isParity = model.Equations!.IsParity(device);
            canvas.Square(at, Pitch - 8, isParity ? SvgCanvas.Paper : colour, colour, dashed: isParity && line < 0);
            canvas.Text(at, $"{device}", 13, isParity ? SvgCanvas.Ink : SvgCanvas.Paper);
        }

        return canvas.ToSvg(
            LayoutText.Summary(model),
            "Filled squares hold data. Open ones are the parity of their row, their column or, if dashed, their colour.");
    }

    private static string Chart(LayoutModel model)
    {
        const int Pitch = 20;
        StripeEntry[] stripes = StripeEntry.AllOf(model);
        if (Math.Max(stripes.Length, model.DeviceCount) > MaxChartSide)
        {
            throw new CommandException(
                ExitCode.BadUsage,
                $"{model.Name} is too large to draw: the limit is {MaxChartSide} devices and {MaxChartSide} stripes.");
        }

        var canvas = new SvgCanvas(
            Math.Max(LeastWidth, (model.DeviceCount * Pitch) + (2 * Margin)),
            ((stripes.Length + 1) * Pitch) + (2 * Margin));
        for (int device = 0; device < model.DeviceCount; device++)
        {
            canvas.Text(At(device, -1), $"{device}", 10);
        }

        foreach ((int index, StripeEntry stripe) in stripes.Index())
        {
            canvas.Line(At(-0.5, index), At(model.DeviceCount - 0.5, index), "#dddddd", 1, dashed: false, $"stripe {index}");
            canvas.Text(At(-1.2, index), $"{index}", 10);
            canvas.Square(At(stripe.Parity!.Value, index), Pitch - 6, SvgCanvas.Paper, Palette.At(index));
            foreach (int device in stripe.Data!.Distinct())
            {
                canvas.Square(At(device, index), Pitch - 6, Palette.At(index), Palette.At(index));
            }
        }

        return canvas.ToSvg(
            LayoutText.Summary(model),
            "Each line is a stripe and each column a device. Filled squares hold data, and the open one the parity.");

        (double, double) At(double device, int stripe) =>
            ((canvas.Width / 2) + ((device + 0.5 - (model.DeviceCount / 2.0)) * Pitch), Margin + ((stripe + 1.5) * Pitch));
    }
}
