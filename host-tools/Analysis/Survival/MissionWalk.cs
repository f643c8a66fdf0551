namespace XorPod.Analysis.Survival;

/// <summary>Carries the chain's state through a mission in which the failure rate or the tolerance changes.</summary>
internal sealed class MissionWalk(FailureRate rate, double mttrHours, int stepsPerStretch)
{
    private const int CoarseSteps = 128;

    // A rate of several failures a second loses the data at once; a higher one would only overflow.
    private const double MostFailuresPerHour = 1e6;

    private double[] _working = [1];
    private double _nowHours;

    /// <summary>The probability that the first loss falls in each phase.</summary>
    public static double[] LossByPhase(IReadOnlyList<(FailureCountChain Chain, double Hours)> phases, FailureRate rate, double mttrHours)
    {
        if (rate.IsStepwise)
        {
            return Walk(1);
        }

        // Holding the rate at its mean over each step errs by the square of the step, so three runs cancel two orders.
        double[][] runs = [.. ParallelEnumerable.Range(0, 3).AsOrdered().Select(halvings => Walk(CoarseSteps << halvings))];
        return [.. runs[0].Zip(runs[1], runs[2]).Select(loss =>
            Math.Clamp(((64 * loss.Third) - (20 * loss.Second) + loss.First) / 45, loss.Third / 2, loss.Third * 2))];

        double[] Walk(int steps)
        {
            var walk = new MissionWalk(rate, mttrHours, steps);
            return [.. phases.Select(phase => walk.CrossPhase(phase.Chain, phase.Hours))];
        }
    }

    private double CrossPhase(FailureCountChain chain, double hours)
    {
        double endHours = _nowHours + hours;
        double lost = 0;
        foreach (double stretchEnd in rate.Steps.Where(step => step > _nowHours && step < endHours).Order().Append(endHours).ToArray())
        {
            // Steps grow from a tiny first one, because an infant rate falls fastest at the start.
            double start = _nowHours;
            double firstHours = 1e-3 * Math.Min(mttrHours, stretchEnd - start);
            double growth = Math.Log(1 + ((stretchEnd - start) / firstHours));
            for (int step = 1; step <= stepsPerStretch; step++)
            {
                double share = 1 - Math.Pow(1 - ((double)step / stepsPerStretch), 2);
                lost += AdvanceTo(chain, step == stepsPerStretch ? stretchEnd : start + (firstHours * (Math.Exp(growth * share) - 1)));
            }
        }

        return lost;
    }

    private double AdvanceTo(FailureCountChain counts, double untilHours)
    {
        if (untilHours <= _nowHours)
        {
            return 0;
        }

        MarkovChain chain = counts.At(Math.Min(rate.MeanPerHour(_nowHours, untilHours), MostFailuresPerHour), mttrHours);
        double[][] transitions = chain.Transitions(untilHours - _nowHours);
        var next = new double[chain.Loss + 1];
        for (int failed = 0; failed < _working.Length; failed++)
        {
            // Lowering the tolerance loses nothing by itself: data keeps its further parity until it is rewritten.
            MarkovChain.AddScaled(next, transitions[Math.Min(failed, chain.Loss - 1)], _working[failed]);
        }

        (_working, _nowHours) = (next[..^1], untilHours);
        return next[^1];
    }
}
