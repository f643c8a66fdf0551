using XorPod.Analysis.Banks;
using XorPod.Analysis.Fitting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Survival;

namespace XorPod.Client.Advice;

/// <summary>Gives the advisor the loss of each form of an array's layout, and the forecasts of a fleet model.</summary>
internal sealed class ArrayModels
{
    /// <summary>From one failure in the age of the universe to one a second.</summary>
    private const double LeastRate = 1e-14;
    private const double MostRate = 3600;

    private readonly Dictionary<int, LossBound> _forms;
    private readonly Dictionary<int, LossBound> _wideGroups;
    private readonly int _placementRows;
    private readonly FleetModel? _fleet;

    /// <param name="bankSize">The sockets in a bank, or 0. With banks, the members are the devices.</param>
    /// <param name="sockets">The socket of each member, if there are banks.</param>
    public ArrayModels(LayoutSpec layout, int members, int placementRows, FleetModel? fleet = null, int bankSize = 0, int[]? sockets = null)
    {
        (_placementRows, _fleet) = (placementRows, fleet);
        IEnumerable<double> AfterBank(LayoutModel model) => bankSize == 0
            ? []
            : new BankFailures(model, bankSize, sockets!).Rows
                .Where(row => row is { Banks: 1, AllSets: > 0 })
                .Select(row => row.LossProbability);
        _forms = layout.Models.ToDictionary(model => model.Tolerance, model => new LossBound(model, AfterBank(model)));
        _wideGroups = _forms.Keys.Where(_ => placementRows > 1).ToDictionary(
            tolerance => tolerance,
            tolerance => new LossBound(LayoutSpec.Parse($"raid:1x{members - tolerance}+{tolerance}").At()));
    }

    /// <summary>An upper bound on the losses per hour.</summary>
    public double LossRate(int tolerance, in Threats threats)
    {
        // With a placement, loss is at most that of all its rows added up, and at most that of one group as wide as the array.
        double loss = _forms[tolerance].PerHour(threats);
        return _placementRows <= 1 ? loss : Math.Min(loss * _placementRows, _wideGroups[tolerance].PerHour(threats));
    }

    /// <summary>Null without a fleet model.</summary>
    public FleetForecast? Forecast(ServiceEvidence evidence, double aheadHours)
    {
        if (_fleet is null)
        {
            return null;
        }

        // Newer chips must not hide that the oldest are wearing out.
        var usual = HazardForecast.Of(_fleet.Model, _fleet.Covariates, evidence.MedianAgeHours, aheadHours);
        var oldest = HazardForecast.Of(_fleet.Model, _fleet.Covariates, evidence.OldestAgeHours, aheadHours);
        return new FleetForecast(
            Math.Clamp(usual.PastRate, LeastRate, MostRate),
            Math.Clamp(Math.Max(usual.ComingRate, oldest.ComingRate), LeastRate, MostRate),
            usual.Weight,
            Misfits: _fleet.Model.LackOfFit is { Rejected: true });
    }
}
