using XorPod.Cli.Shell;
using XorPod.Client.Advice;

namespace XorPod.Cli.Status;

/// <summary>Names the input that decided a piece of advice, alike in the advice and in the log.</summary>
internal static class DriverText
{
    public static string NameOf(AdviceDriver input) => input == AdviceDriver.BurnIn ? "burn-in" : Words.Name(input).Replace('-', ' ');

    /// <summary>The end of an advice event's sentence. Another host may have logged a detail of its own.</summary>
    public static string GroundOf(int detail)
    {
        AdviceDriver driver = AdviceRecord.DriverOf(detail);
        return Enum.IsDefined(driver) ? $" (decided by: {NameOf(driver)})" : "";
    }
}
