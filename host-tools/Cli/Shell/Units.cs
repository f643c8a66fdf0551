using System.Globalization;
using System.Text.RegularExpressions;
using XorPod.Client.Text;

namespace XorPod.Cli.Shell;

/// <summary>Sizes and durations as users write and read them.</summary>
internal static partial class Units
{
    public const double HoursPerYear = 8766;

    // Up to here, every count of bytes has few enough digits to pass through a double into a decimal.
    private const long MostBytes = 1L << 49;

    public static long ParseBytes(string text)
    {
        if (text is ['0', 'x' or 'X', .. string digits]
            && ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong address))
        {
            return address <= MostBytes ? (long)address : throw TooLarge(text);
        }

        (double number, string unit) = Split(text);
        long unitBytes = unit switch
        {
            "" or "b" => 1,
            "k" or "kib" => 1L << 10,
            "m" or "mib" => 1L << 20,
            "g" or "gib" => 1L << 30,
            "t" or "tib" => 1L << 40,
            "kb" => 1_000,
            "mb" => 1_000_000,
            "gb" => 1_000_000_000,
            "tb" => 1_000_000_000_000,
            _ => 0,
        };

        if (!double.IsNaN(number) && unitBytes != 0)
        {
            if (number * unitBytes > MostBytes)
            {
                throw TooLarge(text);
            }

            // In binary arithmetic, 4.1MB is not a whole number of bytes.
            decimal bytes = (decimal)number * unitBytes;
            if (decimal.IsInteger(bytes))
            {
                return (long)bytes;
            }
        }

        throw new FormatException($"'{text}' is not a size. Write whole bytes, such as 4096, 64KiB or 2MiB.");
    }

    public static double ParseHours(string text)
    {
        (double number, string unit) = Split(text);
        double hours = number * unit switch
        {
            "s" => 1.0 / 3600,
            "min" => 1.0 / 60,
            "" or "h" => 1,
            "d" => 24,
            "y" => HoursPerYear,
            _ => double.NaN,
        };
        return double.IsFinite(hours)
            ? hours
            : throw new FormatException($"'{text}' is not a duration. Write it like 90s, 15min, 30h, 7d or 5y.");
    }

    public static string Size(long bytes) => Wording.Size(bytes);

    /// <summary>For a length that the user may have to type again.</summary>
    public static string ExactSize(long bytes) => bytes < 1024 ? Size(bytes) : $"{Size(bytes)} ({bytes} bytes)";

    public static string Duration(double hours) => hours switch
    {
        < 1.0 / 30 => $"{hours * 3600:0.#} s",
        < 2 => $"{hours * 60:0} min",
        < 72 => $"{hours:0.#} h",
        < HoursPerYear => $"{hours / 24:0.#} d",
        < 1e5 * HoursPerYear => $"{hours / HoursPerYear:0.#} y",
        _ => $"{hours / HoursPerYear:0.##e0} y",
    };

    private static FormatException TooLarge(string text) => new($"'{text}' is too large. No size can be above {Size(MostBytes)}.");

    private static (double Number, string Unit) Split(string text) => NumberAndUnit().Match(text) is { Success: true } match
        ? (double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value.ToLowerInvariant())
        : (double.NaN, "");

    [GeneratedRegex(@"^\s*([0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?)\s*([A-Za-z]*)\s*$")]
    private static partial Regex NumberAndUnit();
}
