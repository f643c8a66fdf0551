using System.Globalization;

namespace XorPod.Cli.Reports;

/// <summary>One entry of a table: the text that people read, and for a number the full value that CSV gets.</summary>
internal readonly record struct Cell(string Text, string? Number = null)
{
    public static implicit operator Cell(string text) => new(text);

    public static implicit operator Cell(long count) => new($"{count:N0}", $"{count}");

    public static Cell Of(double value, string text) => new(text, value.ToString("R", CultureInfo.InvariantCulture));

    public static Cell Fixed(double value, int decimals) => Of(value, value.ToString($"F{decimals}", CultureInfo.InvariantCulture));

    /// <summary>A probability or another figure of any magnitude, to some significant digits.</summary>
    public static Cell Significant(double value, int digits = 6) => Of(value, value is 0 or (>= 0.001 and < 1000)
        ? value.ToString($"G{digits}", CultureInfo.InvariantCulture)
        : value.ToString($"0.{new string('0', digits - 1)}e0", CultureInfo.InvariantCulture));

    public Cell After(string prefix) => this with { Text = prefix + Text };

    public override string ToString() => Text;
}
