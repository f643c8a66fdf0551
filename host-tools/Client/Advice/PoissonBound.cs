using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace XorPod.Client.Advice;

/// <summary>What a count of independent events says of their rate.</summary>
internal static class PoissonBound
{
    /// <summary>Below this chance, a count is taken to contradict what was expected.</summary>
    public const double Surprise = 0.01;

    private const int MostRemembered = 10_000;
    private const int LargestExactShape = 1_000;

    // A quantile costs more than the rest of a decision, and a simulation asks for the same few again and again.
    private static readonly ConcurrentDictionary<(double Shape, double Probability), double> Quantiles = [];

    /// <summary>The upper confidence bound on the rate; null without exposure.</summary>
    public static double? Of(double count, double exposure, double confidence) =>
        exposure > 0 ? GammaQuantile(count + 1, confidence) / exposure : null;

    public static bool IsSurprising(int count, double expected, double chance = Surprise) =>
        count > 0 && expected < GammaQuantile(count, chance);

    private static double GammaQuantile(double shape, double probability)
    {
        // From here on Wilson and Hilferty's cube is good to five digits, and the exact inverse converges ever more slowly.
        if (shape > LargestExactShape)
        {
            return shape * Math.Pow(1 - (1 / (9 * shape)) + (Normal.InvCDF(0, 1, probability) / (3 * Math.Sqrt(shape))), 3);
        }

        if (!Quantiles.TryGetValue((shape, probability), out double quantile))
        {
            quantile = Gamma.InvCDF(shape, 1, probability);
            if (Quantiles.Count < MostRemembered)
            {
                Quantiles[(shape, probability)] = quantile;
            }
        }

        return quantile;
    }
}
