namespace XorPod.Analysis.Fitting;

/// <summary>
/// One device's log-likelihood under a Weibull law, or a part of it, with the first and second derivatives by the
/// logarithms of the scale (A) and of the shape (B).
/// </summary>
internal readonly record struct RowLikelihood(double Value, double A, double B, double AA, double AB, double BB)
{
    /// <summary>
    /// With H the cumulative hazard, a device gets back H at its entry and loses H at the age when it last worked. A
    /// failure then adds the log of the rate, or of the chance of failing within its interval.
    /// </summary>
    public static RowLikelihood Of(LogLife life, double logScale, double logShape)
    {
        double shape = Math.Exp(logShape);
        RowLikelihood worked = Hazard(life.LastGood, logScale, shape);
        RowLikelihood survival = Hazard(life.Entry, logScale, shape).Plus(worked, -1);
        if (!life.Failed)
        {
            return survival;
        }

        if (life.LastGood == life.End)
        {
            double z = shape * (life.End - logScale);
            return survival.Plus(new RowLikelihood(logShape + z - life.End, -shape, 1 + z, 0, -shape, z), 1);
        }

        return survival.Plus(Hazard(life.End, logScale, shape).Plus(worked, -1).LogOfChance(), 1);
    }

    private static RowLikelihood Hazard(double logAge, double logScale, double shape)
    {
        if (double.IsNegativeInfinity(logAge))
        {
            return default;
        }

        double z = shape * (logAge - logScale);
        double hazard = Math.Exp(z);
        return new(hazard, -shape * hazard, z * hazard, shape * shape * hazard, -shape * hazard * (1 + z), z * hazard * (1 + z));
    }

    private RowLikelihood Plus(RowLikelihood other, double factor) => new(
        Value + factor * other.Value,
        A + factor * other.A,
        B + factor * other.B,
        AA + factor * other.AA,
        AB + factor * other.AB,
        BB + factor * other.BB);

    /// <summary>log(1 - e^-H) of this hazard H, by the chain rule.</summary>
    private RowLikelihood LogOfChance()
    {
        double chance = FittedLife.ChanceOf(Value);
        double slope = Math.Exp(-Value) / chance;
        if (slope == 0)
        {
            return default;
        }

        double bend = -slope / chance;
        return new(Math.Log(chance), slope * A, slope * B, slope * AA + bend * A * A, slope * AB + bend * A * B, slope * BB + bend * B * B);
    }
}
