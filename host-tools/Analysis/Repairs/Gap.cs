namespace XorPod.Analysis.Repairs;

/// <summary>What a patch lacks of one failed device.</summary>
internal struct Gap
{
    public int Device;

    /// <summary>The share of the stripes that is not rebuilt yet.</summary>
    public double Left;

    /// <summary>How fast that share falls.</summary>
    public double PerHour;

    public double EndsAt;
}
