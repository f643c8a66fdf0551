using XorPod.Core;
using XorPod.Core.Health;
using static XorPod.Client.Advice.Findings;

namespace XorPod.Client.Advice;

/// <summary>
/// Decides the tolerance from the evidence alone. The higher one is the default, and the lower one must be earned.
/// Getting it takes more than keeping it, so that the advice does not flap.
/// </summary>
internal sealed class Advisor
{
    public const double ReleaseMarginNines = 0.5;
    public const double HoldHours = 90 * 24;

    private const int LongestWaitMonths = 256;
    private const double MonthHours = 730.5;

    private readonly ServiceEvidence _evidence;
    private readonly AdviceGoal _goal;
    private readonly ArrayModels _models;
    private readonly RateBound _rate;
    private readonly WearOutlook? _wear;
    private readonly int _low;
    private readonly int _high;

    private Advisor(ServiceEvidence evidence, AdviceGoal goal, ArrayModels models)
    {
        (_evidence, _goal, _models) = (evidence, goal, models);
        (_rate, _wear) = (new RateBound(evidence, goal, models), WearOutlook.Of(evidence));
        (_low, _high) = (evidence.CapacityBytes.Keys.Min(), evidence.CapacityBytes.Keys.Max());
    }

    private bool WouldLower => _evidence.Tolerance > _low;

    /// <summary>Lowering looks twice as far, or wear could call for the way back a day later.</summary>
    private double AheadHours => WouldLower ? _goal.LookaheadHours + Math.Max(_goal.LookaheadHours, HoldHours) : _goal.LookaheadHours;

    private double NinesNeeded => _goal.TargetNines + (WouldLower ? ReleaseMarginNines : 0);

    private double WearRate => _wear?.FailureRateAfter(AheadHours) ?? 0;

    public static Recommendation Decide(ServiceEvidence evidence, AdviceGoal goal, ArrayModels models) =>
        new Advisor(evidence, goal, models).Decide();

    private Recommendation Decide()
    {
        Ground[] objections = [.. _low == _high ? [] : Objections()];
        int tolerance = objections.Length > 0 ? _high : _low;
        double? bound = _rate.Within(_goal.LookaheadHours) + _wear?.FailureRateAfter(_goal.LookaheadHours);
        ToleranceOption[] options = [.. _evidence.CapacityBytes.OrderBy(form => form.Key)
            .Select(form => OptionOf(form.Key, form.Value, bound))];
        Ground[] grounds = objections.Length > 0 ? objections : [Support(options[0])];
        string[] Explain() =>
            [.. grounds.Select(ground => ground.WaitingHelps ? ground.Text + Wait() : ground.Text), .. Cautions(options[^1])];
        return new Recommendation(_evidence, Explain)
        {
            Tolerance = tolerance,
            Driver = grounds[0].Input,
            Findings = Of(_evidence, _goal, _rate, _wear),
            Options = options,
            FailureRateBound = bound,
            BytesToFree = tolerance > _evidence.Tolerance ? Math.Max(0, _evidence.UsedBytes - _evidence.CapacityBytes[tolerance]) : 0,
        };
    }

    private IEnumerable<string> Cautions(ToleranceOption highest)
    {
        if (highest is { Nines: not null, MeetsTarget: false })
        {
            yield return $"On this evidence even tolerance {_high} is not shown to meet the target.";
        }

        if (_evidence.State is PodState.Degraded or PodState.Rebuilding or PodState.Lost)
        {
            yield return "The nines are those of a whole array, and this one is not whole. 'xorpod status' says what to do.";
        }
    }

    private ToleranceOption OptionOf(int tolerance, long capacityBytes, double? bound)
    {
        double? nines = bound is { } rate ? _models.Nines(tolerance, rate, _goal) : null;
        return new ToleranceOption(tolerance, nines, nines >= _goal.TargetNines, capacityBytes);
    }

    private Ground Support(ToleranceOption lowest)
    {
        if (_low == _high)
        {
            return new(AdviceDriver.Layout, $"The layout has only tolerance {_low}, so there is nothing to switch.");
        }

        string verdict = $"tolerance {_low} gives at least {Nines(lowest.Nines!.Value)} nines, and the target is {_goal.TargetNines}.";
        return _rate.Fleet is not null && !Suffices(_rate.Alone() + WearRate)
            ? new(AdviceDriver.FleetModel, $"By the fleet model, which this enclosure's counts agree with, {verdict}")
            : new(AdviceDriver.Service, $"After {Record(_rate.Failures, _rate.ChipHours)}, {verdict}");
    }

    /// <summary>Everything that speaks against the lower tolerance, the weightiest first.</summary>
    private IEnumerable<Ground> Objections()
    {
        if (_wear is not { } wear)
        {
            yield return new(
                AdviceDriver.Rating,
                "The chips' rated endurance is unknown, so their wear cannot be judged. Give it with --rated-cycles.");
        }
        else if (wear.After(AheadHours) >= _evidence.WearLimit)
        {
            yield return new(
                AdviceDriver.Wear,
                $"Wear is at {Percent(wear.Now)} of the rating and heads for {Percent(wear.After(AheadHours))} "
                    + $"within {Period(AheadHours)}. The limit is {Percent(_evidence.WearLimit)}.");
        }

        if (!ClearsTheBar(_rate))
        {
            yield return WhyShort();
        }

        if (_evidence.Trigger != Trigger.None)
        {
            yield return new(
                AdviceDriver.Policy,
                $"The controller's own policy calls for tolerance {_high}, because of {Cause(_evidence.Trigger)}.");
        }

        foreach (Ground objection in WouldLower ? ObjectionsToLoweringNow() : [])
        {
            yield return objection;
        }
    }

    private IEnumerable<Ground> ObjectionsToLoweringNow()
    {
        if (_evidence.State != PodState.Healthy)
        {
            yield return new(
                AdviceDriver.State,
                $"The array's state is {_evidence.State.ToString().ToLowerInvariant()}. Only a healthy one is lowered.");
        }

        if (_evidence.Chips.Where(chip => chip.BurnIn is BurnInVerdict.Suspect or BurnInVerdict.Bad).Select(chip => chip.Socket).ToList()
            is [_, ..] doubted)
        {
            yield return new(
                AdviceDriver.BurnIn,
                $"Burn-in doubts chips of the array (socket {string.Join(", ", doubted)}). Replace them first.");
        }

        if (_rate.Fleet is { Misfits: true })
        {
            yield return new(
                AdviceDriver.FleetModel,
                "The fleet model does not fit the lifetimes that it came from, so such chips' failure rate at this age is unknown. "
                    + "Fit it again until fit accepts it, for example with --modes 2.");
        }

        // A fleet model could otherwise release chips that nothing has tried.
        if (_evidence.PowerOnHours < RateBound.SettlingHours && _evidence.Chips.Any(chip => chip.BurnIn == BurnInVerdict.Unknown))
        {
            yield return new(
                AdviceDriver.BurnIn,
                $"Burn-in is unknown, so the chips must first serve for {Period(RateBound.SettlingHours)}.");
        }

        if (_evidence.HoursSinceSwitch is < HoldHours and double since)
        {
            yield return new(
                AdviceDriver.RecentSwitch,
                $"The last switch was {Period(since)} ago, and tolerance {_high} is held for {Period(HoldHours)}.");
        }
    }

    /// <summary>Lowering must also leave room for the next failure, which comes sooner or later even to a good batch.</summary>
    private bool ClearsTheBar(RateBound rate) => Suffices(rate.Within(AheadHours) + WearRate)
        && (!WouldLower || _models.Nines(_low, rate.Within(AheadHours, moreFailures: 1)!.Value + WearRate, _goal) >= _goal.TargetNines);

    private bool Suffices(double? rate) => rate is { } known && _models.Nines(_low, known, _goal) >= NinesNeeded;

    /// <summary>Blames the input without which the lower tolerance would do.</summary>
    private Ground WhyShort()
    {
        if (_rate.Within(AheadHours) is not { } rate)
        {
            return new(AdviceDriver.Service, "The failure rate is unknown: the chips have no service that counts yet.", WaitingHelps: true);
        }

        string shortfall = $"tolerance {_low} is sure of only {Nines(_models.Nines(_low, rate + WearRate, _goal))} nines. " + (WouldLower
            ? $"Lowering takes {NinesNeeded}, and {_goal.TargetNines} after one more failure."
            : $"The target is {_goal.TargetNines}.");
        if (_rate.HasCluster)
        {
            return new(
                AdviceDriver.Failures,
                $"After {Count(_evidence.FailuresInWindow, "failure")} within {Period(_evidence.WindowHours)}, {shortfall}");
        }

        if (WearRate > 0 && (!Suffices(WearRate) || (Suffices(rate) && !Suffices(rate + WearRate) && WearRate > rate / 10)))
        {
            return new(
                AdviceDriver.Wear,
                $"With the wear expected in {Period(AheadHours)}, {Percent(_wear!.Value.After(AheadHours))} of the rating, {shortfall}");
        }

        if (_rate.Fleet is { Misfits: false } && !_rate.ContradictsFleet)
        {
            return new(AdviceDriver.FleetModel, $"By the fleet model and this enclosure's counts, {shortfall}");
        }

        bool failuresDecide = _rate.Failures > 0
            && (Suffices(_rate.IfFaultless() + WearRate) || !Suffices(_rate.Failures / _rate.ChipHours));
        AdviceDriver driver = !failuresDecide ? AdviceDriver.Service
            : _evidence.CondemnedChips > _evidence.Failures ? AdviceDriver.BurnIn
            : AdviceDriver.Failures;
        return new(driver, $"After {Record(_rate.Failures, _rate.ChipHours)}, {shortfall}", WaitingHelps: true);
    }

    /// <summary>How much more service without a failure would clear the bar, by bisection.</summary>
    private string Wait()
    {
        bool ClearsAfter(int months) => ClearsTheBar(new RateBound(
            _evidence with { ChipHours = _evidence.ChipHours + months * MonthHours * _evidence.Chips.Count, FailuresInWindow = 0 },
            _goal,
            _models));

        if (!WouldLower || !ClearsAfter(LongestWaitMonths))
        {
            return "";
        }

        (int tooFew, int enough) = (0, LongestWaitMonths);
        while (enough - tooFew > 1)
        {
            int middle = (tooFew + enough) / 2;
            (tooFew, enough) = ClearsAfter(middle) ? (tooFew, middle) : (middle, enough);
        }

        return $" About {Count(enough, "more month")} without a failure would do.";
    }

    private sealed record Ground(AdviceDriver Input, string Text, bool WaitingHelps = false);
}
