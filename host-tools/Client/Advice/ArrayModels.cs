using XorPod.Analysis.Fitting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;

namespace XorPod.Client.Advice;

/// <summary>Gives the advisor the Markov chain of an array's layout and the forecasts of a fleet model.</summary>
internal sealed class ArrayModels(LayoutSpec layout, int members, int placementRows, FleetModel? fleet = null)
{
    /// <summary>From one failure in the age of the universe to one a second: the range that the chain is solved for.</summary>
    private const double LeastRate = 1e-14;
    private const double MostRate = 3600;

    /// <summary>The nines of the layout over the goal's mission, if each chip fails at this rate per hour.</summary>
    public double Nines(int tolerance, double failureRate, AdviceGoal goal)
    {
        double mttfHours = 1 / Math.Clamp(failureRate, LeastRate, MostRate);
        double LossOf(LayoutModel model) => SurvivalCalculator.Compute(model, mttfHours, goal.RepairHours, goal.MissionHours).High;

        // With a placement, loss is at most that of all its rows added up, and at most that of one group as wide as the array.
        double loss = LossOf(layout.At(tolerance));
        return SurvivalResult.NinesOf(placementRows <= 1
            ? loss
            : Math.Min(loss * placementRows, LossOf(LayoutSpec.Parse($"raid:1x{members - tolerance}+{tolerance}").At())));
    }

    /// <summary>Null without a fleet model.</summary>
    public FleetForecast? Forecast(double ageHours, double aheadHours)
    {
        if (fleet is null)
        {
            return null;
        }

        var forecast = HazardForecast.Of(fleet.Model, fleet.Covariates, ageHours, aheadHours);
        return new FleetForecast(
            Math.Clamp(forecast.PastRate, LeastRate, MostRate),
            Math.Clamp(forecast.ComingRate, LeastRate, MostRate),
            forecast.Weight,
            Misfits: fleet.Model.LackOfFit is { Rejected: true });
    }
}
