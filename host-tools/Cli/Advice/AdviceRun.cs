using XorPod.Analysis.Layouts;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Advice;
using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Core.Layouts;

namespace XorPod.Cli.Advice;

/// <summary>Takes a controller's counts through the advisor, and the decision back.</summary>
internal static class AdviceRun
{
    private const int SecondsPerDay = 24 * 3600;

    public static Recommendation Decide(PodClient pod, AdviceGoal goal, Fleet? fleet = null, int? ratedCycles = null)
    {
        PodStatus status = pod.GetStatus();
        if (status.State == PodState.Unformatted)
        {
            throw new CommandException(ExitCode.Failed, "There is no array to advise on. Run 'xorpod format' first; a new array starts at tolerance 3.");
        }

        LayoutForms layout = pod.GetLayout();
        var models = new ArrayModels(SpecParser.Xor(layout), status.Members, status.PlacementRows, fleet);
        return Advisor.Decide(EvidenceReader.Read(pod, status, layout, ratedCycles), goal, models);
    }

    /// <summary>Logs the advice, and starts its switch if there is one and the data fits. It does not wait for puncturing.</summary>
    public static void Apply(PodClient pod, Recommendation advice)
    {
        bool switches = advice.Tolerance != advice.Evidence.Tolerance && advice.BytesToFree == 0;
        if (switches || !WasLoggedToday(pod, advice))
        {
            pod.LogAdvice(advice.Tolerance, AdviceRecord.DetailOf(advice.Driver, advice.Evidence.Wear ?? 0));
        }

        if (switches)
        {
            pod.SetTolerance(advice.Tolerance);
        }
    }

    /// <summary>The log is small, and an hourly job must not push the failures out of it.</summary>
    private static bool WasLoggedToday(PodClient pod, Recommendation advice) =>
        pod.GetEvents().LastOrDefault(entry => entry.Kind == EventKind.Advice) is { } last
        && (last.Value, AdviceRecord.DriverOf(last.Detail)) == (advice.Tolerance, advice.Driver)
        && advice.Evidence.PowerOnHours * 3600 - last.Seconds < SecondsPerDay;
}
