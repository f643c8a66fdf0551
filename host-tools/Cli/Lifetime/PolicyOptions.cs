using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;
using XorPod.Cli.Options;
using XorPod.Cli.Placement;
using XorPod.Cli.Shell;
using XorPod.Client.Advice;

namespace XorPod.Cli.Lifetime;

/// <summary>The options that let an adjustable layout switch during the mission.</summary>
internal sealed class PolicyOptions
{
    private const double UsualReviewHours = 30 * 24;
    private const int MostReviews = 2_000;

    private static readonly AdviceGoal Usual = new();

    private readonly Option<bool> _policy = new("--policy")
    {
        Description = "Switch the tolerance as advise --apply and the firmware do, and compare that with staying at each tolerance.",
    };

    private readonly NumberOption<double> _target =
        new("--target-nines", "The nines that the advisor aims for over the mission.", 0.1, 20, Usual.TargetNines);
    private readonly DurationOption _review = new("--review", "How often the advisor is asked (30d unless given).");

    public Option[] All => [_policy, _target, _review];

    /// <returns>Null without --policy.</returns>
    public (TolerancePolicy Policy, string Text)? Read(
        ParseResult parsed,
        LayoutSpec spec,
        Scenario scenario,
        double repairHours,
        Option tolerance)
    {
        if (!parsed.GetValue(_policy))
        {
            parsed.Refuse("needs --policy", _target, _review);
            return null;
        }

        double target = parsed.GetValue(_target);
        double reviewHours = _review.Hours(parsed) ?? UsualReviewHours;
        parsed.Refuse($"needs an adjustable layout, such as tuned:3, and {spec.Name} is not", spec.IsAdjustable ? [] : [_policy]);
        parsed.Refuse(
            $"is that of a controller, which takes {LayoutSpec.MaxStoredDevices} devices at most",
            scenario.Placed.Devices > LayoutSpec.MaxStoredDevices ? [_policy] : []);
        parsed.Refuse("does not go with --policy, which sets the tolerance itself", tolerance);
        if (scenario.MissionHours / reviewHours > MostReviews)
        {
            throw new CommandException(ExitCode.BadUsage, $"The limit is {MostReviews:N0} reviews in a mission. Give a longer --review.");
        }

        var goal = new AdviceGoal
        {
            TargetNines = target,
            MissionHours = scenario.MissionHours,
            RepairHours = repairHours,
            LookaheadHours = Math.Max(Usual.LookaheadHours, reviewHours),
        };
        return (
            new TolerancePolicy(spec.Models[0], reviewHours, new AdvisedTolerance(spec, scenario.Placed, goal).AdvisesLow),
            $"starts at tolerance {spec.Models[1].Tolerance}, "
                + $"and follows the advice for {target} nines every {Units.Duration(reviewHours)}");
    }
}
