namespace XorPod.Analysis.Repairs;

/// <summary>
/// Shares the lanes among the patches. A stripeset takes one lane at most, and one pass over a stripe restores all
/// that it misses. Patches of the same urgency advance at the same pace.
/// </summary>
internal readonly struct Bandwidth(RepairRules rules, Damage damage, Outage[] outages)
{
    /// <summary>Sets the pace and the end of every gap.</summary>
    /// <param name="seatHours">How long one lane takes over one stripeset.</param>
    /// <returns>The first of those ends.</returns>
    public double Share(double lanes, double seatHours, double now)
    {
        int mostUrgent = 0;
        foreach (Patch patch in damage.Patches)
        {
            mostUrgent = Math.Max(mostUrgent, patch.Urgency = UrgencyOf(patch, now));
        }

        double firstEnd = double.PositiveInfinity;
        for (int urgency = mostUrgent; urgency > 0; urgency--)
        {
            double wanted = CountWanted(urgency);
            double granted = Math.Min(wanted, lanes);
            if (wanted > 0)
            {
                lanes -= granted;
                firstEnd = Math.Min(firstEnd, SetPace(urgency, granted / wanted, seatHours, now));
            }
        }

        return firstEnd;
    }

    private int UrgencyOf(Patch patch, double now)
    {
        (int known, bool workable) = (0, false);
        foreach (ref Gap gap in patch.Gaps)
        {
            ref Outage outage = ref outages[gap.Device];
            (gap.PerHour, gap.EndsAt) = (0, double.PositiveInfinity);
            (outage.FreeLane, outage.WantedLanes) = (1, 0);
            known += outage.DetectedAt <= now ? 1 : 0;
            workable |= outage.IsRebuilding;
        }

        return !workable ? 0 : rules.CriticalFirst ? known : 1;
    }

    private double CountWanted(int urgency)
    {
        double wanted = 0;
        foreach (Patch patch in damage.Patches)
        {
            if (patch.Urgency == urgency)
            {
                wanted += patch.Count;
                foreach (ref Gap gap in patch.Gaps)
                {
                    outages[gap.Device].WantedLanes += patch.Count;
                }
            }
        }

        return wanted;
    }

    private double SetPace(int urgency, double lanesPerStripeset, double seatHours, double now)
    {
        double firstEnd = double.PositiveInfinity;
        foreach (Patch patch in damage.Patches)
        {
            foreach (ref Gap gap in patch.Urgency == urgency ? patch.Gaps : [])
            {
                ref Outage outage = ref outages[gap.Device];
                if (outage.Recorded is { IsWhole: true } repair)
                {
                    gap.EndsAt = Math.Max(now, repair.Hours);
                }
                else if (outage.IsRebuilding && rules.MttrHours is not null)
                {
                    gap.EndsAt = outage.StartedAt + outage.DrawnHours;
                }
                else if (outage.IsRebuilding)
                {
                    double lanesOfGap = lanesPerStripeset;
                    if (outage.State != OutageState.OntoSpare)
                    {
                        lanesOfGap = TakeFromReplacement(ref outage, patch.Count, lanesPerStripeset);
                    }

                    gap.PerHour = lanesOfGap / seatHours;
                    gap.EndsAt = gap.PerHour > 0 ? now + (gap.Left / gap.PerHour) : double.PositiveInfinity;
                }

                outage.WantedLanes = Math.Max(0, outage.WantedLanes - patch.Count);
                firstEnd = Math.Min(firstEnd, gap.EndsAt);
            }
        }

        return firstEnd;
    }

    private static double TakeFromReplacement(ref Outage outage, double stripesets, double lanesPerStripeset)
    {
        double each = Math.Min(lanesPerStripeset, outage.FreeLane / Math.Max(outage.WantedLanes, stripesets));
        outage.FreeLane = Math.Max(0, outage.FreeLane - (each * stripesets));
        return each;
    }
}
