using System.Globalization;
using System.Text.RegularExpressions;
using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>A column named as a covariate. Unless the user says, its values decide whether it is a category.</summary>
internal sealed partial record CovariateColumn(string Name, bool? IsCategory, bool ActsOnShape)
{
    private const int MostCodes = 10;

    /// <summary>Parses both lists of <c>NAME[:category|:number]</c>. What acts on the shape acts on the scale too.</summary>
    public static CovariateColumn[] Parse(IEnumerable<string> ofScale, IEnumerable<string> ofShape) =>
    [
        .. ofScale.Select(text => Parse(text, actsOnShape: false)).Concat(ofShape.Select(text => Parse(text, actsOnShape: true)))
            .GroupBy(column => column.Name, StringComparer.OrdinalIgnoreCase)
            .Select(same => new CovariateColumn(same.Key, same.Max(column => column.IsCategory), same.Any(column => column.ActsOnShape))),
    ];

    public CovariateData Read(Column column, Remarks remarks)
    {
        if (IsCategory ?? !IsMostlyNumbers(column))
        {
            CovariateData named = AsCategory(
                column,
                row => column[row].Length > 0 ? Column.Plain(column[row]) : throw column.Bad(row, "gives no value for the covariate."));
            DoubtSpellings(named, remarks);
            return named;
        }

        double[] numbers = column.Numbers();
        if (IsCategory is null && AreCodes(numbers))
        {
            remarks.Note($"'{Name}' holds a few consecutive whole numbers, so each is a category. For one slope, write {Name}:number.");
            return AsCategory(column, row => numbers[row].ToString(CultureInfo.InvariantCulture));
        }

        return new CovariateData(Name, numbers, ActsOnShape: ActsOnShape);
    }

    private static CovariateColumn Parse(string text, bool actsOnShape) => text.Split(':') switch
    {
        [string name, "category"] => new(name, true, actsOnShape),
        [string name, "number"] => new(name, false, actsOnShape),
        _ => new(text, null, actsOnShape),
    };

    /// <summary>One typing error must not turn a column of numbers into categories; it must be reported.</summary>
    private static bool IsMostlyNumbers(Column column)
    {
        int stride = column.Count / 1000 + 1;
        int[] sample = [.. Enumerable.Range(0, column.Count).Where(row => row % stride == 0 && !column.IsBlank(row))];
        return sample.Count(row => NumberCells.LooksLikeNumber(column[row])) * 2 > sample.Length;
    }

    /// <summary>Positions and batch numbers look like this. Two values fit the same either way, and read better as levels.</summary>
    private static bool AreCodes(double[] numbers) =>
        numbers.Max() - numbers.Min() is >= 1 and < MostCodes and double range
            && numbers.All(double.IsInteger)
            && numbers.Distinct().Count() == range + 1;

    /// <summary>A misspelt level would otherwise pass as a category of its own.</summary>
    private static void DoubtSpellings(CovariateData category, Remarks remarks)
    {
        static string Outline(string level) => Accented().Replace(Decoration().Replace(level, ""), "?");
        if (category.Levels!.GroupBy(Outline, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is { } alike)
        {
            remarks.Warn($"'{category.Name}' has levels that look alike, and are read as different: {Remarks.Listed(alike)}. "
                + "Spell them the same if they are one.");
            return;
        }

        string[] lone =
            [.. category.Values.CountBy(level => level).Where(level => level.Value == 1).Select(level => category.Levels![(int)level.Key])];
        if (lone.Length > 0 && category.Values.Length > 2 * category.Levels!.Count)
        {
            remarks.Warn($"Levels of '{category.Name}' that only one row has: "
                + $"{lone.Length}, such as '{Column.Shorten(lone[0])}'. Check the spelling.");
        }
    }

    /// <summary>Colour codes, HTML tags, spaces, Markdown's marks and a closing full stop.</summary>
    [GeneratedRegex(@"\e\[[0-9;]*m|</?[a-z]+>|[\s*_`]|\.$")]
    private static partial Regex Decoration();

    /// <summary>A Latin letter with its accent, as one character or as two.</summary>
    [GeneratedRegex(@"[A-Za-z]\p{Mn}+|[\u00C0-\u024F]")]
    private static partial Regex Accented();

    private CovariateData AsCategory(Column column, Func<int, string> labelOf)
    {
        string[] labels = [.. Enumerable.Range(0, column.Count).Select(labelOf)];
        string[] levels =
        [
            .. labels.Distinct(StringComparer.OrdinalIgnoreCase)
                .OrderBy(level => double.TryParse(level, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue)
                .ThenBy(level => level, StringComparer.OrdinalIgnoreCase),
        ];
        var indices = levels.Index().ToDictionary(level => level.Item, level => (double)level.Index, StringComparer.OrdinalIgnoreCase);
        return new CovariateData(Name, Array.ConvertAll(labels, label => indices[label]), levels, ActsOnShape);
    }
}
