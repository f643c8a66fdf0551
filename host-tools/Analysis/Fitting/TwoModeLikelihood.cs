using MathNet.Numerics.LinearAlgebra;

namespace XorPod.Analysis.Fitting;

/// <summary>The log-likelihood of two Weibull laws. The gradient is exact, and the information is its numerical slope.</summary>
/// <param name="start">All the coefficients, in the order of <see cref="TwoModes"/>.</param>
/// <param name="free">Those that may move.</param>
internal sealed class TwoModeLikelihood(LifeTerms terms, ModeKind kind, double[] start, int[] free)
{
    private const double Step = 1e-6;

    /// <summary>A mode that narrows onto one age has a likelihood without limit, and explains nothing.</summary>
    private const double LargestLogShape = 4.6;

    public Vector<double> Start => Vector<double>.Build.Dense(free.Length, index => start[free[index]]);

    public double[] AllOf(Vector<double> point)
    {
        double[] all = [.. start];
        for (int index = 0; index < free.Length; index++)
        {
            all[free[index]] = point[index];
        }

        return all;
    }

    public LikelihoodPoint At(Vector<double> point)
    {
        Matrix<double> information = Matrix<double>.Build.Dense(free.Length, free.Length);
        double[] all = AllOf(point);
        if (Math.Max(Math.Abs(all[TwoModes.FirstShape]), Math.Abs(all[TwoModes.SecondShape])) > LargestLogShape)
        {
            return new LikelihoodPoint(point, double.NaN, point, information);
        }

        (double value, Vector<double> gradient) = Sum(all);
        for (int index = 0; index < free.Length; index++)
        {
            double[] near = [.. all];
            near[free[index]] += Step;
            information.SetColumn(index, (gradient - Sum(near).Gradient) / Step);
        }

        return new LikelihoodPoint(point, value, gradient, (information + information.Transpose()) / 2);
    }

    private (double Value, Vector<double> Gradient) Sum(double[] all)
    {
        var law = new Law(kind, all);
        Sloped sum = default;
        foreach (Weighted entry in terms.Entries)
        {
            sum = sum.Plus(law.Hazard(entry.LogAge), entry.Count);
        }

        foreach (Weighted exit in terms.Exits)
        {
            sum = sum.Plus(law.Hazard(exit.LogAge), -exit.Count);
        }

        foreach (Weighted failure in terms.Failures)
        {
            sum = sum.Plus(law.LogRate(failure.LogAge), failure.Count);
        }

        foreach ((double from, double until, double count) in terms.Intervals)
        {
            Sloped within = double.IsFinite(from) ? law.Hazard(until).Plus(law.Hazard(from), -1) : law.Hazard(until);
            double chance = FittedLife.ChanceOf(within.Value);
            sum = sum.Plus(default(Sloped).Plus(within, (1 - chance) / chance) with { Value = Math.Log(chance) }, count);
        }

        double[] slopes = [sum.Scale1, sum.Shape1, sum.Scale2, sum.Shape2, sum.Odds];
        return (sum.Value, Vector<double>.Build.Dense(free.Length, index => slopes[free[index]]));
    }

    /// <summary>A value, and its derivative by each coefficient.</summary>
    private readonly record struct Sloped(double Value, double Scale1, double Shape1, double Scale2, double Shape2, double Odds)
    {
        public Sloped Plus(Sloped other, double factor) => new(
            Value + factor * other.Value,
            Scale1 + factor * other.Scale1,
            Shape1 + factor * other.Shape1,
            Scale2 + factor * other.Scale2,
            Shape2 + factor * other.Shape2,
            Odds + factor * other.Odds);

        public static Sloped LogOfSum(Sloped one, Sloped other)
        {
            double sum = FittedLife.LogOfSum(one.Value, other.Value);
            return default(Sloped).Plus(one, Math.Exp(one.Value - sum)).Plus(other, Math.Exp(other.Value - sum)) with { Value = sum };
        }
    }

    private sealed class Law(ModeKind kind, double[] all)
    {
        /// <summary>Far beyond its scale a mode has no survivor, and its hazard must still be finite.</summary>
        private const double LargestLogHazard = 300;

        private readonly double _shape1 = Math.Exp(all[TwoModes.FirstShape]);
        private readonly double _shape2 = Math.Exp(all[TwoModes.SecondShape]);
        private readonly Sloped _logShare1 = LogShare(all[TwoModes.Odds], 1);
        private readonly Sloped _logShare2 = LogShare(all[TwoModes.Odds], -1);

        public Sloped Hazard(double logAge)
        {
            (Sloped first, Sloped second) = Hazards(logAge);
            return kind == ModeKind.Competing
                ? first.Plus(second, 1)
                : default(Sloped).Plus(Sloped.LogOfSum(_logShare1.Plus(first, -1), _logShare2.Plus(second, -1)), -1);
        }

        public Sloped LogRate(double logAge)
        {
            (double z1, double z2) = Exponents(logAge);
            var rate1 = new Sloped(all[TwoModes.FirstShape] + z1 - logAge, -_shape1, 1 + z1, 0, 0, 0);
            var rate2 = new Sloped(all[TwoModes.SecondShape] + z2 - logAge, 0, 0, -_shape2, 1 + z2, 0);
            if (kind == ModeKind.Competing)
            {
                return Sloped.LogOfSum(rate1, rate2);
            }

            (Sloped first, Sloped second) = Hazards(logAge);
            (Sloped left1, Sloped left2) = (_logShare1.Plus(first, -1), _logShare2.Plus(second, -1));
            return Sloped.LogOfSum(left1.Plus(rate1, 1), left2.Plus(rate2, 1)).Plus(Sloped.LogOfSum(left1, left2), -1);
        }

        private static Sloped LogShare(double logOdds, int sign)
        {
            double share = TwoModes.ShareOf(sign * logOdds);
            return new Sloped(Math.Log(share), 0, 0, 0, 0, sign * (1 - share));
        }

        private (double First, double Second) Exponents(double logAge) =>
            (_shape1 * (logAge - all[TwoModes.FirstScale]), _shape2 * (logAge - all[TwoModes.SecondScale]));

        private (Sloped First, Sloped Second) Hazards(double logAge)
        {
            (double z1, double z2) = Exponents(logAge);
            (double first, double second) = (Math.Exp(Math.Min(z1, LargestLogHazard)), Math.Exp(Math.Min(z2, LargestLogHazard)));
            return (new(first, -_shape1 * first, z1 * first, 0, 0, 0), new(second, 0, 0, -_shape2 * second, z2 * second, 0));
        }
    }
}
