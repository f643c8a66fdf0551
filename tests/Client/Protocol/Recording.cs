using System.Globalization;
using System.Text.RegularExpressions;

namespace XorPod.Client.Tests.Protocol;

/// <summary>
/// Whole frames as text: a request after '>', and on the next line its reply. A run of equal bytes is written as 5A*4096.
/// </summary>
internal static partial class Recording
{
    public static string Line(char direction, byte[] frame)
    {
        static string Shortened(Match run) => $"{run.Groups[1]} {run.Groups[2]}*{run.Groups[3].Length / 2} ";
        string payload = LongRun().Replace(Convert.ToHexString(frame[20..]), Shortened);
        return $"{direction} {Convert.ToHexString(frame[..20])} {payload}".TrimEnd();
    }

    public static (RawFrame Request, RawFrame Reply)[] Read(string name) =>
    [
        .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Protocol", name))
            .Where(line => line is ['>' or '<', ..]).Select(Parse).Chunk(2).Select(pair => (pair[0], pair[1])),
    ];

    private static RawFrame Parse(string line) =>
        RawFrame.Parse([.. line[1..].Split(' ', StringSplitOptions.RemoveEmptyEntries).SelectMany(word =>
            word.Split('*') is [string value, string count]
                ? Enumerable.Repeat(Convert.FromHexString(value)[0], int.Parse(count, CultureInfo.InvariantCulture))
                : Convert.FromHexString(word))]);

    [GeneratedRegex(@"\G((?:..)*?)(?=(..))(\2{32,})")]
    private static partial Regex LongRun();
}
