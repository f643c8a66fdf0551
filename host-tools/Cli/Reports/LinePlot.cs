using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Reports;

/// <summary>Curves on two axes, drawn as SVG.</summary>
internal sealed record LinePlot(string Title, string XTitle, string YTitle, IReadOnlyList<Curve> Curves)
{
    private const int Width = 880;
    private const int Height = 440;

    // OxyPlot knows the widths of this font's letters, and measures any other name as the narrower Times.
    private const string MeasuredFont = "Helvetica";

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <param name="id">Sets this plot's clip paths apart from those of others on the same page.</param>
    public string ToSvg(string id = "plot")
    {
        var model = new PlotModel
        {
            Title = Label(Title),
            TitleFontSize = 15,
            DefaultFont = MeasuredFont,
            Padding = new OxyThickness(8, 8, 20, 8),
            Background = OxyColors.White,
            PlotAreaBorderColor = OxyColors.Gray,
            Axes = { NewAxis(AxisPosition.Bottom, XTitle, LogX), NewAxis(AxisPosition.Left, YTitle, LogY) },
            Legends =
            {
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightTop,
                    LegendSymbolLength = 28,
                    LegendLineSpacing = 6,
                },
            },
        };
        foreach ((int index, Curve curve) in Curves.Index())
        {
            model.Series.Add(ToSeries(curve, index));
        }

        var svg = XElement.Parse(SvgExporter.ExportToString(model, Width, Height, isDocument: false, new PixelMeasurer()));
        svg.SetAttributeValue("viewBox", $"0 0 {Width} {Height}");
        svg.Descendants().Attributes("font-family").Remove();
        svg.SetAttributeValue("font-family", $"{MeasuredFont}, Arial, sans-serif");
        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue("aria-label", Label(Title));
        foreach (XAttribute reference in svg.Descendants().Attributes().Where(attribute => attribute.Name.LocalName is "id" or "clip-path"))
        {
            reference.Value = reference.Value.Replace("clipPath", $"{id}-clip", StringComparison.Ordinal);
        }

        return svg.ToString(SaveOptions.DisableFormatting);
    }

    // OxyPlot reads ^{ and _{ as the start of a superscript or subscript.
    private static string Label(string text) => Terminal.Printable(text).Replace('{', '(').Replace('}', ')');

    private static Axis NewAxis(AxisPosition position, string title, bool logarithmic)
    {
        Axis axis = logarithmic ? new LogarithmicAxis { LabelFormatter = TickLabel } : new LinearAxis { IntervalLength = 45 };
        axis.Position = position;
        axis.Title = Label(title);
        axis.AxisTitleDistance = 10;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.FromRgb(232, 232, 232);
        axis.MinorTickSize = 0;
        return axis;
    }

    private static string TickLabel(double value) => value switch
    {
        >= 0.001 and < 1e4 => $"{value:#,0.###}",
        >= 1e4 and < 1e6 => $"{value / 1e3:0.###}k",
        >= 1e6 and < 1e9 => $"{value / 1e6:0.###}M",
        _ => $"{value:0.#e0}",
    };

    private LineSeries ToSeries(Curve curve, int index)
    {
        LineSeries series = curve.Steps ? new StairStepSeries() : new LineSeries();
        series.Title = curve.Name.Length > 0 ? Label(curve.Name) : null;
        series.Color = OxyColor.Parse(Palette.At(curve.Colour ?? index));
        series.Dashes = curve.Dashed ? [4, 2.5] : null;
        series.Points.AddRange(curve.Points
            .Where(point => (!LogX || point.X > 0) && (!LogY || point.Y > 0))
            .Select(point => new DataPoint(point.X, point.Y)));
        series.MarkerType = series.Points.Count == 1 ? MarkerType.Circle : MarkerType.None;
        series.MarkerFill = series.Color;
        return series;
    }

    /// <summary>OxyPlot measures text in points and draws it in pixels, which cuts the last quarter off a legend.</summary>
    private sealed class PixelMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(
                base.MeasureText(text, fontFamily, fontSize * 96 / 72, fontWeight).Width,
                base.MeasureText(text, fontFamily, fontSize, fontWeight).Height);
    }
}
