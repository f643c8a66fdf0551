using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace XorPod.Analysis.Fitting;

/// <summary>
/// Newton's method, damped after Levenberg and Marquardt wherever a full step does not climb. MathNet's Newton
/// minimiser wants a convex problem, which the likelihood is only near its peak.
/// </summary>
internal static class NewtonSearch
{
    private const double NegligibleGain = 1e-11;
    private const double LeastDamping = 1e-4;

    /// <summary>The peak, or the last point reached and false.</summary>
    public static (LikelihoodPoint Point, bool IsPeak) Climb(Func<Vector<double>, LikelihoodPoint> at, Vector<double> start, int mostSteps)
    {
        LikelihoodPoint point = at(start);
        double damping = 0;
        for (int steps = 0; steps < mostSteps; steps++)
        {
            Vector<double>? step = Factor(point.Information, damping)?.Solve(point.Gradient);
            LikelihoodPoint? next = step is null ? null : at(point.Coefficients + step);
            double rounding = 1e-11 * (1 + Math.Abs(point.Value));
            if (next is null || !(next.Value >= point.Value - rounding))
            {
                damping = Math.Max(LeastDamping, damping * 10);
                continue;
            }

            if (damping == 0 && step! * point.Gradient < NegligibleGain)
            {
                return (next, Factor(next.Information, 0) is not null);
            }

            (point, damping) = (next, damping < 2 * LeastDamping ? 0 : damping / 10);
        }

        return (point, false);
    }

    private static Cholesky<double>? Factor(Matrix<double> information, double damping)
    {
        try
        {
            return (information + Matrix<double>.Build.DenseOfDiagonalVector(damping * (information.Diagonal().PointwiseAbs() + 1)))
                .Cholesky();
        }
        catch (ArgumentException)
        {
            // This is MathNet's only way to say that a matrix is not positive definite.
            return null;
        }
    }
}
