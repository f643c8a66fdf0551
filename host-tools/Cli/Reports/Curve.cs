namespace XorPod.Cli.Reports;

/// <summary>One line of a plot. A curve with an empty name stays out of the legend.</summary>
internal sealed record Curve(string Name, IEnumerable<(double X, double Y)> Points)
{
    /// <summary>A place in the <see cref="Palette"/>, so that related curves can share a colour; by default its own place.</summary>
    public int? Colour { get; init; }

    public bool Dashed { get; init; }

    /// <summary>Holds each value until the next point, as a survival curve does.</summary>
    public bool Steps { get; init; }
}
