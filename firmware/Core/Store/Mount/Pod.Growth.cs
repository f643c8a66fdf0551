using XorPod.Core.Store.Mount;

namespace XorPod.Core;

public sealed partial class Pod
{
    /// <summary>Says what <see cref="Grow"/> would make of a plan, or why it would refuse. Changes nothing.</summary>
    public Outcome ForecastGrowth(FormatPlan plan, out GrowthForecast forecast)
    {
        var growth = new Growth();
        forecast = growth.Forecast;
        return PlanGrowth(plan, growth);
    }

    /// <summary>
    /// Gives the array more chips, the rest of its chips, or another layout. The volume has its new size at once, and the steps
    /// then move the data. <see cref="PodStatus.GrowthWork"/> is what remains of that. After a refusal, nothing has changed.
    /// </summary>
    /// <param name="plan">
    /// The layout, with all of today's members and the blank chips or spares that join them, and with no spares or placement.
    /// With today's layout and members, the array only takes up the rest of its chips, and keeps its placement and its tolerance.
    /// </param>
    public Outcome Grow(FormatPlan plan)
    {
        var growth = new Growth();
        Outcome outcome = WriteLock == WriteLock.None ? PlanGrowth(plan, growth) : Outcome.ReadOnly;
        if (outcome == Outcome.Done)
        {
            outcome = _keeper.Array!.TryAdditions(growth);
        }

        // What the tenant gives up is gone, so this comes after every reason to refuse.
        if (outcome == Outcome.Done && growth.SparedBlocks > 0)
        {
            bool gaveWay = Tenancy.Tenant!.GiveWay(growth.SparedBlocks);
            return gaveWay ? Outcome.Busy : _enclosure.Refuse(Outcome.DoesNotFit, (long)growth.SparedBlocks * BlockBytes);
        }

        if (outcome == Outcome.Done)
        {
            outcome = _keeper.Array!.HandOver(growth);
        }

        // Storing the last writes may have shown a chip to be gone or failing.
        if (outcome == Outcome.Done)
        {
            outcome = PlanGrowth(plan, growth);
        }

        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        return growth.Before == _keeper.Array!.Tables ? _keeper.Grow(growth) : Outcome.Busy;
    }

    private Outcome PlanGrowth(FormatPlan plan, Growth growth)
    {
        if (plan is not { Layout: not null, Members: not null })
        {
            return Outcome.Invalid;
        }

        Outcome outcome = Surveyed() is { } array ? array.PlanGrowth(plan, growth) : _keeper.Outcome;
        int excess = (int)(Detail / BlockBytes);
        if (outcome == Outcome.DoesNotFit && growth.SparedBlocks == 0 && Tenancy.Tenant != null && Tenancy.Tenant.CanSpare(excess))
        {
            growth.Forecast.BlocksToDrop = growth.SparedBlocks = excess;
            return PlanGrowth(plan, growth);
        }

        long heapBytes = (long)growth.Forecast.HeapBytes + (outcome == Outcome.Done ? Tenancy.HeapBytes : 0);
        bool lacksHeap = outcome == Outcome.Done && heapBytes > _enclosure.Hardware.HeapBytes;
        return lacksHeap ? _enclosure.Refuse(Outcome.HeapTooSmall, heapBytes) : outcome;
    }
}
