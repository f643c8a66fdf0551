namespace XorPod.Analysis.Fitting;

/// <summary>The share of devices that outlive a time, with its confidence interval.</summary>
internal readonly record struct SurvivalStep(double Time, double AtRisk, double Survival, double Low, double High);

/// <summary>
/// The product-limit estimate of survival, with Greenwood's variance on the log-log scale. A device is at risk from
/// its entry, and a failure within an interval counts at the interval's end.
/// </summary>
internal static class KaplanMeier
{
    /// <summary>A step for each time at which a device failed, and one for the last time seen.</summary>
    public static List<SurvivalStep> Of(LifeData data, double confidence)
    {
        double[] times = [.. data.Times];
        int[] rows = [.. Enumerable.Range(0, data.Rows)];
        Array.Sort(times, rows);
        double[] entries = [.. rows.Select(data.EntryOf)];
        double[] entering = [.. rows.Select(row => data.Counts[row])];
        if (data.Entries is not null)
        {
            Array.Sort(entries, entering);
        }

        double quantile = WeibullFit.NormalQuantile(confidence);
        var steps = new List<SurvivalStep>();
        (double atRisk, double survival, double greenwood) = (0, 1, 0);
        for (int next = 0, entered = 0; next < times.Length;)
        {
            (double time, double failed, double gone) = (times[next], 0, 0);
            for (; entered < entries.Length && entries[entered] < time; entered++)
            {
                atRisk += entering[entered];
            }

            for (; next < times.Length && times[next] == time; next++)
            {
                gone += data.Counts[rows[next]];
                failed += data.Failed[rows[next]] ? data.Counts[rows[next]] : 0;
            }

            if (failed > 0 || next == times.Length)
            {
                survival *= 1 - failed / atRisk;
                greenwood += failed / (atRisk * (atRisk - failed));
                double power = survival is 0 or 1 ? 1 : Math.Exp(quantile * Math.Sqrt(greenwood) / -Math.Log(survival));
                steps.Add(new SurvivalStep(time, atRisk, survival, Math.Pow(survival, power), Math.Pow(survival, 1 / power)));
            }

            atRisk -= gone;
        }

        return steps;
    }
}
