using System.Collections.Concurrent;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Lifetime;
using XorPod.Analysis.Placement;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Client.Advice;

/// <summary>Puts a simulated enclosure's failures to the advisor of <c>advise</c>, once for each different record.</summary>
internal sealed class AdvisedTolerance(LayoutSpec spec, PlacedLayout placed, AdviceGoal goal)
{
    private readonly ConcurrentDictionary<ServiceRecord, bool> _answers = [];
    private readonly ArrayModels _models = new(spec, placed.UsedDevices, placed.Table?.Stripesets.Length ?? int.MaxValue);
    private readonly Dictionary<int, long> _capacities =
        spec.Models.ToDictionary(model => model.Tolerance, model => (long)model.DataDevices);

    public bool AdvisesLow(ServiceRecord record)
    {
        // All that the advisor asks of the last switch is whether it is recent.
        record = record with { HoursSinceSwitch = !record.IsLow && record.HoursSinceSwitch < Bar.HoldHours ? 0 : null };
        return _answers.TryGetValue(record, out bool known) ? known : _answers.GetOrAdd(record, Ask(record));
    }

    private bool Ask(ServiceRecord record)
    {
        // More failures never help, which settles most records of a bad batch.
        if (record.Failures > 0 && !AdvisesLow(record with { Failures = record.Failures / 2, FailuresInWindow = 0 }))
        {
            return false;
        }

        var evidence = new ServiceEvidence
        {
            Tolerance = spec.Models[record.IsLow ? 0 : 1].Tolerance,
            CapacityBytes = _capacities,
            Chips = [.. Enumerable.Range(0, placed.UsedDevices)
                .Select(socket => new ChipEvidence(socket, Wear: 0, BurnInVerdict.Good, record.Hours))],
            PowerOnHours = record.Hours,
            MemberHours = record.Hours * placed.UsedDevices,
            Failures = record.Failures,
            FailuresInWindow = record.FailuresInWindow,
            WindowHours = new Policy().WindowHours,
            HoursSinceSwitch = record.HoursSinceSwitch,
        };
        return Advisor.Decide(evidence, goal, _models).Tolerance == spec.Models[0].Tolerance;
    }
}
