using System.Text.Json.Serialization;

namespace XorPod.Analysis.Fitting;

internal enum ModeKind
{
    /// <summary>Both causes act on every device, and their rates add up, as in a bathtub curve.</summary>
    Competing,

    /// <summary>Each device follows one of the laws, as with a weak sub-population.</summary>
    Mixture,
}

/// <summary>Two Weibull laws, as a model stores them. The first is the one that strikes early.</summary>
/// <param name="Coefficients">
/// The logarithms of the first scale in hours and of the first shape, the same for the second law, and the log-odds
/// that a device of a mixture follows the first.
/// </param>
/// <param name="Covariance">Of the coefficients; zero for one that was assumed or has no part.</param>
internal sealed record TwoModes(ModeKind Kind, double[] Coefficients, double[][] Covariance)
{
    public const int FirstScale = 0;
    public const int FirstShape = 1;
    public const int SecondScale = 2;
    public const int SecondShape = 3;
    public const int Odds = 4;
    public const int Size = 5;

    private const double LargestLogOdds = 30;

    [JsonIgnore]
    public FittedLife Life => LifeOf(Coefficients);

    /// <summary>No failure of the second mode was seen, so its scale is a lower confidence bound.</summary>
    [JsonIgnore]
    public bool SecondIsBound => Covariance[SecondScale][SecondScale] == 0;

    public static double ShareOf(double logOdds) => 1 / (1 + Math.Exp(-Math.Clamp(logOdds, -LargestLogOdds, LargestLogOdds)));

    public FittedLife LifeOf(double[] coefficients)
    {
        double[] values = Array.ConvertAll(coefficients, FailureModel.FiniteExp);
        double? share = Kind == ModeKind.Mixture ? ShareOf(coefficients[Odds]) : null;
        return new FittedLife(values[FirstShape], values[FirstScale], new SecondMode(values[SecondShape], values[SecondScale], share));
    }

    public bool IsWhole() => Covariance.Length == Size
        && Covariance.Append(Coefficients).All(row => row?.Length == Size && row.All(double.IsFinite));
}
