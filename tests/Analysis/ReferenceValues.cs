using System.Globalization;
using System.Text.RegularExpressions;

namespace XorPod.Analysis.Tests;

internal static partial class ReferenceValues
{
    public static string[] Lines(string file) => File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "Reference", file));

    public static string[][] Rows(string file) =>
        [.. Lines(file).Skip(1).Select(line => Field().Matches(line).Select(field => field.Value.Trim('"')).ToArray())];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static void AssertClose(double expected, double actual, double relativeError) =>
        Assert.True(
            Math.Abs(actual - expected) <= relativeError * expected,
            $"Expected {expected:R} within {relativeError}, but got {actual:R}.");

    [GeneratedRegex("\"[^\"]*\"|[^,]+")]
    private static partial Regex Field();
}
