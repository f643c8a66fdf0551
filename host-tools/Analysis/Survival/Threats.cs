namespace XorPod.Analysis.Survival;

/// <summary>What can befall an array's devices. Rates are per hour.</summary>
/// <param name="FailureRate">Of each device.</param>
/// <param name="RepairHours">The mean time from a failure until the device is rebuilt.</param>
internal readonly record struct Threats(double FailureRate, double RepairHours)
{
    /// <summary>At which a block goes bad unnoticed, on each device.</summary>
    public double LatentRate { get; init; }

    /// <summary>The time between the scrubs that find and mend those blocks.</summary>
    public double ScrubHours { get; init; }

    /// <summary>The bands that the bad blocks are spread over. Two of them endanger the same data only if they share one.</summary>
    public double Bands { get; init; } = 1;

    /// <summary>At which some bank fails as one.</summary>
    public double BankRate { get; init; }

    /// <summary>At which the worst possible set of <see cref="JointDevices"/> fails as one.</summary>
    public double JointRate { get; init; }

    public int JointDevices { get; init; }
}
