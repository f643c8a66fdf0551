using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>The chance of loss in a set of devices for each number of failures in it, up to the size of the burst.</summary>
internal sealed record LossCurve(double Devices, Estimate[] ByFailures)
{
    public static LossCurve Of(double devices, int mostFailures, Func<int, Estimate> lossAt) =>
        new(devices, [.. Enumerable.Range(0, (int)Math.Min(devices, mostFailures) + 1).Select(lossAt)]);

    /// <summary>The curve of this set together with a separate one. No step subtracts, so tiny chances keep their digits.</summary>
    public LossCurve Beside(LossCurve other, int mostFailures) => Of(Devices + other.Devices, mostFailures, failures =>
    {
        Span<double> chances = stackalloc double[failures + 1];
        (int first, int last) = Hypergeometric.Split(Devices, other.Devices, failures, chances);
        (double value, double low, double high) = (0, 0, 0);
        for (int count = first; count <= last; count++)
        {
            Estimate here = ByFailures[count];
            Estimate there = other.ByFailures[failures - count];
            value += chances[count] * Hazards.Either(here.Value, there.Value);
            low += chances[count] * Hazards.Either(here.Low, there.Low);
            high += chances[count] * Hazards.Either(here.High, there.High);
        }

        return new Estimate(Math.Min(value, 1), Math.Min(low, 1), Math.Min(high, 1));
    });

    public LossCurve Times(long copies, int mostFailures)
    {
        if (copies == 1)
        {
            return this;
        }

        LossCurve doubled = Beside(this, mostFailures).Times(copies / 2, mostFailures);
        return copies % 2 == 0 ? doubled : doubled.Beside(this, mostFailures);
    }
}
