namespace XorPod.Analysis.Lifetime;

internal readonly record struct Failure(double Hours, int Device)
{
    public static Failure Never => new(double.PositiveInfinity, 0);
}
