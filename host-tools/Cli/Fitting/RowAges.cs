using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>The ages that each row of a table gives, in one unit, before they are checked against each other.</summary>
/// <param name="Times">At the failure or when last seen working. NaN for a snapshot with no age.</param>
/// <param name="Unit">Null if neither the file nor the user states one.</param>
internal sealed record RowAges(double[] Times, bool[] Failed, TimeUnit? Unit)
{
    /// <summary>NaN for a blank cell.</summary>
    public double[]? Entries { get; init; }

    /// <summary>NaN for a blank cell.</summary>
    public double[]? FailedBy { get; init; }
}
