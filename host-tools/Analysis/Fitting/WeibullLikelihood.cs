using MathNet.Numerics.LinearAlgebra;

namespace XorPod.Analysis.Fitting;

/// <summary>The log-likelihood at one choice of coefficients. The information is the negated matrix of second derivatives.</summary>
internal sealed record LikelihoodPoint(Vector<double> Coefficients, double Value, Vector<double> Gradient, Matrix<double> Information);

/// <summary>The log-likelihood of a Weibull regression: each row's, carried from its scale and shape to the coefficients.</summary>
internal sealed class WeibullLikelihood(LifeData data, DesignMatrix design, double? givenShape)
{
    private readonly LogLife[] _lives = data.Logarithms();
    private readonly double _givenLogShape = Math.Log(givenShape ?? 1);

    /// <summary>
    /// The best fit without covariates, with each interval taken at its middle. For each shape the best scale has a
    /// closed form, and what is left has one peak, so no starting guess can lead it astray.
    /// </summary>
    public Vector<double> Start()
    {
        double failures = data.Failures;
        double[] logTimes = [.. data.Times.Select((time, row) => Math.Log((time + data.LastGoodOf(row)) / 2))];
        double longest = logTimes.Max();
        double meanOfFailures =
            logTimes.Select((time, row) => data.Failed[row] ? data.Counts[row] * (time - longest) : 0).Sum() / failures;
        (double low, double high) = (-10, 20);
        while (givenShape is null && high - low > 0.01)
        {
            double middle = (low + high) / 2;
            (double sum, double moment) = PowerSums(logTimes, Math.Exp(middle), longest);
            (low, high) = Math.Exp(-middle) + meanOfFailures > moment / sum ? (middle, high) : (low, middle);
        }

        double shape = givenShape ?? Math.Exp(low);
        Vector<double> start = Vector<double>.Build.Dense(design.Terms.Count);
        start[0] = longest + Math.Log(PowerSums(logTimes, shape, longest).Sum / failures) / shape;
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
        (double value, int scaleTerms) = (0, design.ScaleTerms);
        for (int row = 0; row < _lives.Length; row++)
        {
            double count = data.Counts[row];
            if (count == 0)
            {
                continue;
            }

            int width = design.Fill(row, terms, multipliers);
            (double logScale, double logShape) = Parameters(coefficients, terms[..width], multipliers);
            var part = RowLikelihood.Of(_lives[row], logScale, logShape);
            value += count * part.Value;
            for (int i = 0; i < width; i++)
            {
                gradient[terms[i]] += count * multipliers[i] * (terms[i] < scaleTerms ? part.A : part.B);
                for (int j = 0; j <= i; j++)
                {
                    double curvature = terms[i] < scaleTerms ? part.AA : terms[j] < scaleTerms ? part.AB : part.BB;
                    information[terms[i], terms[j]] -= count * multipliers[i] * multipliers[j] * curvature;
                }
            }
        }

        return new LikelihoodPoint(point, value, Vector<double>.Build.Dense(gradient), Symmetric(information));
    }

    public FittedLife LifeOf(int row, double[] coefficients)
    {
        Span<int> terms = stackalloc int[design.RowWidth];
        Span<double> multipliers = stackalloc double[design.RowWidth];
        (double logScale, double logShape) = Parameters(coefficients, terms[..design.Fill(row, terms, multipliers)], multipliers);
        return new FittedLife(Math.Exp(logShape), FailureModel.FiniteExp(logScale) * data.HoursPerUnit);
    }

    private static Matrix<double> Symmetric(double[,] lower) =>
        Matrix<double>.Build.Dense(
            lower.GetLength(0),
            lower.GetLength(0),
            (row, column) => lower[Math.Max(row, column), Math.Min(row, column)]);

    private (double LogScale, double LogShape) Parameters(double[] coefficients, ReadOnlySpan<int> terms, ReadOnlySpan<double> multipliers)
    {
        (double logScale, double logShape) = (0, _givenLogShape);
        for (int i = 0; i < terms.Length; i++)
        {
            (terms[i] < design.ScaleTerms ? ref logScale : ref logShape) += coefficients[terms[i]] * multipliers[i];
        }

        return (logScale, logShape);
    }

    /// <summary>Times are taken relative to the longest, so that no power overflows.</summary>
    private (double Sum, double Moment) PowerSums(double[] logTimes, double shape, double longest)
    {
        (double sum, double moment) = (0, 0);
        void Add(double logTime, double count)
        {
            double power = count * Math.Exp(shape * (logTime - longest));
            sum += power;
            moment += power * (logTime - longest);
        }

        for (int row = 0; row < logTimes.Length; row++)
        {
            Add(logTimes[row], data.Counts[row]);
            if (double.IsFinite(_lives[row].Entry))
            {
                Add(_lives[row].Entry, -data.Counts[row]);
            }
        }

        return (sum, moment);
    }
}
