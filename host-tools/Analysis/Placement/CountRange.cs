namespace XorPod.Analysis.Placement;

internal readonly record struct CountRange(int Min, int Max)
{
    public override string ToString() => Min == Max ? $"{Min:N0}" : $"{Min:N0} to {Max:N0}";
}
