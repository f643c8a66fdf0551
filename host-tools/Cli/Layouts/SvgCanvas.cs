using System.Xml.Linq;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Layouts;

/// <summary>The few shapes that a drawing of a layout needs.</summary>
internal sealed class SvgCanvas(double width, double height)
{
    public const string Ink = "#222222";
    public const string Paper = "#ffffff";

    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly List<XElement> _shapes = [];

    public double Width => width;

    public void Line((double X, double Y) from, (double X, double Y) to, string colour, double thickness, bool dashed, string tooltip) =>
        Add("line", Tooltip(tooltip), ("x1", from.X), ("y1", from.Y), ("x2", to.X), ("y2", to.Y),
            ("stroke", colour), ("stroke-width", thickness), ("stroke-dasharray", dashed ? "7 6" : null));

    public void Circle((double X, double Y) centre, double radius, string fill, string outline) =>
        Add("circle", null, ("cx", centre.X), ("cy", centre.Y), ("r", radius), ("fill", fill), ("stroke", outline), ("stroke-width", 1.5));

    public void Square((double X, double Y) centre, double side, string fill, string outline, bool dashed = false) =>
        Add("rect", null, ("x", centre.X - (side / 2)), ("y", centre.Y - (side / 2)), ("width", side), ("height", side),
            ("fill", fill), ("stroke", outline), ("stroke-width", side > 20 ? 2.5 : 1), ("stroke-dasharray", dashed ? "5 3" : null));

    public void Text((double X, double Y) centre, string text, double size, string colour = Ink) =>
        Add("text", Terminal.Printable(text), ("x", centre.X), ("y", centre.Y + (0.35 * size)), ("font-size", size), ("fill", colour));

    public string ToSvg(string title, string caption)
    {
        Text((width / 2, 22), title, 16);
        Text((width / 2, height - 18), caption, 13);
        XElement background = Shape("rect", null, ("width", width), ("height", height), ("fill", Paper));
        return Shape("svg", new object[] { Tooltip(title), background, _shapes }, ("width", width), ("height", height),
            ("viewBox", $"0 0 {width} {height}"), ("font-family", "Helvetica, Arial, sans-serif"), ("text-anchor", "middle")) + "\n";
    }

    private static XElement Tooltip(string text) => new(Svg + "title", Terminal.Printable(text));

    private static XElement Shape(string name, object? content, params (string Name, object? Value)[] attributes) => new(
        Svg + name,
        attributes.Where(pair => pair.Value is not null)
            .Select(pair => new XAttribute(pair.Name, pair.Value is double number ? Math.Round(number, 1) : pair.Value!)),
        content);

    private void Add(string name, object? content, params (string, object?)[] attributes) => _shapes.Add(Shape(name, content, attributes));
}
