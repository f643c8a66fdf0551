using System.CommandLine;
using XorPod.Analysis.Fitting;
using XorPod.Analysis.Survival;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Fitting;

/// <summary>The age by which so many percent have failed, in the file's unit.</summary>
internal sealed record BLife(double Percent, double Age, double? Low, double? High);

/// <summary>The chance of living to an age, and the failures per device and year among those that do.</summary>
internal sealed record AtAge(double Age, double AgeHours, double Value, double? Low, double? High, FittedValue YearlyRate);

/// <summary>The options that ask <c>fit</c> for figures of the fitted law.</summary>
internal sealed class FigureOptions
{
    private const double UsualPercent = 10;

    private readonly Option<string> _at =
        TableOptions.Text("--at", "DURATION,...", "Ages at which to give the reliability and the failure rate, such as 1y,5y.");
    private readonly Option<string> _lives =
        TableOptions.Text("--b-life", "PERCENT,...", "Besides B10, the ages by which these percentages fail, such as 1,50.");
    private readonly Option<string> _for =
        TableOptions.Text("--for", "A=X,B=Y", "The covariates that those figures are for, in place of the reference levels and means.");

    public Option[] All => [_at, _lives, _for];

    /// <summary>Checks the options now, so that a slip shows before a long fit.</summary>
    /// <returns>What adds the figures to a result.</returns>
    public Func<WeibullFit, FitResult, FitResult> Read(ParseResult parsed)
    {
        double[] ages = _at.Reading(() =>
            Array.ConvertAll(TableOptions.List(parsed.GetValue(_at)), text => Durations.Checked("The age", Units.ParseHours(text))));
        double[] percents = _lives.Reading(() => Array.ConvertAll(TableOptions.List(parsed.GetValue(_lives)), PercentOf));
        string? device = parsed.GetValue(_for);
        return (fit, result) =>
        {
            double[] covariates =
                device is null ? fit.Model.Baseline() : _for.Reading(() => fit.Model.Encode(ModelFile.ParseCovariates(device)));
            var figures = new LifeFigures(fit.Model, covariates, fit.Confidence);
            return result with
            {
                FiguresFor = device,
                BLives = [.. percents.Append(UsualPercent).Distinct().Order().Select(percent => BLifeOf(figures, percent, fit.Data))],
                Reliability = [.. ages.Select(hours => AtAgeOf(figures, hours, fit.Data))],
            };
        };
    }

    private static double PercentOf(string text) =>
        double.TryParse(text.TrimStart('B', 'b').TrimEnd('%'), System.Globalization.CultureInfo.InvariantCulture, out double percent)
        && percent is >= 1e-6 and < 100
            ? percent
            : throw new FormatException($"'{text}' is not a percentage above 0 and below 100.");

    private static BLife BLifeOf(LifeFigures figures, double percent, LifeData data)
    {
        FittedValue age = figures.AgeWhenFailed(percent / 100).Map(hours => Math.Min(hours / data.HoursPerUnit, double.MaxValue));
        return new BLife(percent, age.Value, age.Low, age.High);
    }

    private static AtAge AtAgeOf(LifeFigures figures, double hours, LifeData data)
    {
        FittedValue chance = figures.Reliability(hours);
        FittedValue yearly = figures.Rate(hours).Map(rate => double.MinNumber(rate * Units.HoursPerYear, double.MaxValue));
        return new AtAge(hours / data.HoursPerUnit, hours, chance.Value, chance.Low, chance.High, yearly);
    }
}
