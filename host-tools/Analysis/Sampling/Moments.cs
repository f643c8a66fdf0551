namespace XorPod.Analysis.Sampling;

/// <summary>The sum of some estimates, and of their squares.</summary>
internal readonly record struct Moments(double Sum, double SumOfSquares)
{
    public Moments Plus(double estimate) => new(Sum + estimate, SumOfSquares + (estimate * estimate));

    public Moments Plus(Moments other) => new(Sum + other.Sum, SumOfSquares + other.SumOfSquares);
}
