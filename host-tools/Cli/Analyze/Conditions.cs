using XorPod.Analysis.Survival;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>What a layout is up against: how devices fail, how fast they are repaired, and for how long.</summary>
/// <param name="RateText">The failure rate in words.</param>
internal sealed record Conditions(FailureRate Rate, string RateText, double MttrHours, double MissionHours)
{
    /// <summary>Null where the rate changes with age.</summary>
    public double? MttfHours => Rate.IsConstant ? Math.Round(1 / Rate.MeanPerHour(0, 1), 6) : null;

    public override string ToString() => $"{RateText}, repairs of {Units.Duration(MttrHours)}, a mission of {Units.Duration(MissionHours)}";
}
