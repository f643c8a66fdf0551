using Spectre.Console;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Monitoring;

/// <summary>One row of the screen: runs of text, each in a style. Its text stays text.</summary>
internal sealed class Line
{
    public const int LabelWidth = 10;

    public static readonly Style Dim = new(decoration: Decoration.Dim);
    public static readonly Style Bold = new(decoration: Decoration.Bold);

    private readonly List<(string Text, Style Style)> _runs = [];

    public int Length => _runs.Sum(run => run.Text.Length);

    public static Line Labelled(string label) => new Line().Add(label.PadRight(LabelWidth), Dim);

    public Line Add(string text, Style? style = null)
    {
        _runs.Add((Terminal.Printable(text).Replace('\n', ' '), style ?? Style.Plain));
        return this;
    }

    /// <summary>The runs that fit, with a mark where the rest was cut off.</summary>
    public IEnumerable<(string Text, Style Style)> Within(int width)
    {
        int room = Length > width ? width - 1 : width;
        foreach ((string text, Style style) in _runs.TakeWhile(_ => room > 0))
        {
            yield return (text[..Math.Min(text.Length, room)], style);
            room -= text.Length;
        }

        if (Length > width)
        {
            yield return ("…", Dim);
        }
    }
}
