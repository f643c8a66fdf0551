using MathNet.Numerics.LinearAlgebra;

namespace XorPod.Analysis.Fitting;

/// <summary>The log-likelihood at one choice of coefficients. The information is the negated matrix of second derivatives.</summary>
internal sealed record LikelihoodPoint(Vector<double> Coefficients, double Value, Vector<double> Gradient, Matrix<double> Information);

/// <summary>
/// The censored Weibull log-likelihood. With z = shape * (log t - log scale), a failure adds log shape + z - log t - e^z,
/// and a survivor adds -e^z.
/// </summary>
internal sealed class WeibullLikelihood(LifeData data, DesignMatrix design, double? givenShape)
{
    private readonly double[] _logTimes = Array.ConvertAll(data.Times, Math.Log);

    /// <summary>
    /// The best fit without covariates. For each shape the best scale has a closed form, and what is left has one
    /// peak, so no starting guess can lead it astray.
    /// </summary>
    public Vector<double> Start()
    {
        double failures = data.Failures;
        double longest = _logTimes.Max();
        double meanOfFailures =
            _logTimes.Select((time, row) => data.Failed[row] ? data.Counts[row] * (time - longest) : 0).Sum() / failures;
        (double low, double high) = (-10, 20);
        while (givenShape is null && high - low > 0.01)
        {
            double middle = (low + high) / 2;
            (double sum, double moment) = PowerSums(Math.Exp(middle), longest);
            (low, high) = Math.Exp(-middle) + meanOfFailures > moment / sum ? (middle, high) : (low, middle);
        }

        double shape = givenShape ?? Math.Exp(low);
        Vector<double> start = Vector<double>.Build.Dense(design.Terms.Count);
        start[0] = longest + Math.Log(PowerSums(shape, longest).Sum / failures) / shape;
        if (givenShape is null)
        {
            start[design.ScaleTerms] = low;
        }

        return start;
    }

    public LikelihoodPoint At(Vector<double> point)
    {
        double[] coefficients = point.ToArray();
        var gradient = new double[coefficients.Length];
        var information = new double[coefficients.Length, coefficients.Length];
        Span<int> terms = stackalloc int[design.RowWidth];
        Span<double> multipliers = stackalloc double[design.RowWidth];
        (double value, double givenLogShape, int scaleTerms) = (0, Math.Log(givenShape ?? 1), design.ScaleTerms);
        for (int row = 0; row < _logTimes.Length; row++)
        {
            int width = design.Fill(row, terms, multipliers);
            (double logScale, double logShape) = (0, givenLogShape);
            for (int i = 0; i < width; i++)
            {
                (terms[i] < scaleTerms ? ref logScale : ref logShape) += coefficients[terms[i]] * multipliers[i];
            }

            double shape = Math.Exp(logShape);
            double z = shape * (_logTimes[row] - logScale);
            double expected = data.Counts[row] == 0 ? 0 : data.Counts[row] * Math.Exp(z);
            double observed = data.Failed[row] ? data.Counts[row] : 0;
            double surplus = observed - expected;
            value += observed * (logShape + z - _logTimes[row]) - expected;
            for (int i = 0; i < width; i++)
            {
                gradient[terms[i]] += multipliers[i] * (terms[i] < scaleTerms ? -shape * surplus : observed + z * surplus);
                for (int j = 0; j <= i; j++)
                {
                    double curvature = terms[i] < scaleTerms ? shape * shape * expected
                        : terms[j] < scaleTerms ? shape * (surplus - z * expected)
                        : z * (z * expected - surplus);
                    information[terms[i], terms[j]] += multipliers[i] * multipliers[j] * curvature;
                }
            }
        }

        return new LikelihoodPoint(point, value, Vector<double>.Build.Dense(gradient), Symmetric(information));
    }

    private static Matrix<double> Symmetric(double[,] lower) =>
        Matrix<double>.Build.Dense(
            lower.GetLength(0),
            lower.GetLength(0),
            (row, column) => lower[Math.Max(row, column), Math.Min(row, column)]);

    /// <summary>Times are taken relative to the longest, so that no power overflows.</summary>
    private (double Sum, double Moment) PowerSums(double shape, double longest)
    {
        (double sum, double moment) = (0, 0);
        for (int row = 0; row < _logTimes.Length; row++)
        {
            double power = data.Counts[row] * Math.Exp(shape * (_logTimes[row] - longest));
            sum += power;
            moment += power * (_logTimes[row] - longest);
        }

        return (sum, moment);
    }
}
