using XorPod.Core;
using XorPod.Simulator;
using XorPod.Simulator.Faults;

namespace XorPod.Torture;

/// <summary>
/// Interrupts a scenario at each of its programs and erases. The scenario runs once, and each interruption is played
/// out on a fork of the enclosure.
/// </summary>
/// <param name="build">The array.</param>
/// <param name="seed">Chooses the tears, the chips to kill and the second cuts.</param>
/// <param name="stride">Interrupts at one operation in this many; 1 means at all of them.</param>
/// <param name="recoveryStride">Follows one cut in this many through a second cut to the end of the recovery.</param>
internal sealed class Sweep(Build build, long seed, int stride = 1, int recoveryStride = 1)
{
    private const int MostOperationsBeforeSecondCut = 900;

    public long Cuts { get; private set; }

    public long Kills { get; private set; }

    /// <summary>Everything flushed must be there after each cut, also with as many further chips dead as the tolerance leaves.</summary>
    public void CutPower(Scenario scenario, bool degraded)
    {
        int margin = scenario.Margin(build, degraded);
        Rig rig = scenario.Ready(build, degraded, seed).Verify();
        Interrupt(rig, scenario.Work, operation =>
        {
            bool recovers = Cuts++ % recoveryStride == 0;
            Rig fork = rig.Fork(seed + operation, enclosure => KillSome(enclosure, recovers ? 0 : enclosure.Random.Below(margin + 1)))
                .Verify();
            if (recovers)
            {
                Recover(fork, scenario, margin);
            }
        });
        rig.Verify();
    }

    /// <summary>After each cut the chips must hold no array or the whole new one, and take a format again.</summary>
    public void CutPowerInFormat()
    {
        FormatPlan plan = build.Plan();
        var rig = new Rig(build.NewEnclosure(plan.Members.Length + plan.Spares.Length, seed), Rig.Formatted(build, seed).Model);
        Interrupt(rig, _ => rig.Format(plan), operation =>
        {
            Rig fork = rig.Fork(seed + operation);
            if (fork.MountOutcome == Outcome.Done)
            {
                fork.Verify();
            }
            else
            {
                Rig.Expect(Outcome.Unformatted, fork.MountOutcome, "Mount");
            }

            if (Cuts++ % recoveryStride == 0)
            {
                // Only a whole array may need to be overwritten. What a cut left on blank chips is nobody's data.
                FormatPlan again = build.Plan();
                again.Overwrite = fork.MountOutcome == Outcome.Done;
                fork.Format(again);
                fork.Write(0, 3).Flush().Restart().Verify().Expect(PodState.Healthy);
            }
        });
    }

    /// <summary>Kills a further chip, with the power on, at each operation. The work must still end with the data whole.</summary>
    public void KillChip(Scenario scenario)
    {
        Rig start = scenario.Ready(build, degraded: false, seed);
        bool killed = true;
        for (long operation = 1 + (seed % stride); killed; operation += stride)
        {
            Rig rig = start.Fork(seed).Verify();
            long killAt = rig.Enclosure.Operations + operation;
            killed = false;
            rig.Enclosure.OperationStarted = started =>
            {
                if (rig.Enclosure.Operations == killAt)
                {
                    rig.Enclosure.Kill(Kills++ % 2 == 0 ? started.Socket : rig.Random.Below(rig.Enclosure.SocketCount));
                    killed = true;
                }
            };
            Blame(operation, () => Outlive(rig, scenario));
        }
    }

    private static void Outlive(Rig rig, Scenario scenario)
    {
        try
        {
            scenario.Work(rig);
        }
        catch (BrokenPromiseException refusal) when (refusal.Message.Contains(nameof(Outcome.UnsuitableChip), StringComparison.Ordinal))
        {
            // The replacement itself died while it was being labelled.
        }

        PodStatus status = rig.Settle().Verify().Restart().Settle().Verify().Pod.Status();
        int growthWork = status.SafeFailures > 0 ? status.GrowthWork : 0;
        BrokenPromiseException.Unless(status.RebuildWork + status.SwitchWork + growthWork == 0, "The work did not finish.");
    }

    private static void KillSome(SimulatedEnclosure enclosure, int count)
    {
        for (int killed = 0; killed < count; killed++)
        {
            enclosure.Kill(enclosure.Random.Below(enclosure.SocketCount));
        }
    }

    private static void Blame(long operation, Action check)
    {
        try
        {
            check();
        }
        catch (Exception error)
        {
            throw new BrokenPromiseException($"At operation {operation}: {error.Message}", error);
        }
    }

    private void Interrupt(Rig rig, Action<Rig> work, Action<long> check)
    {
        long first = rig.Enclosure.Operations;
        rig.Enclosure.OperationStarted = _ =>
        {
            long operation = rig.Enclosure.Operations - first;
            if ((operation + seed) % stride == 0)
            {
                Blame(operation, () => check(operation));
            }
        };
        work(rig);
        rig.Enclosure.OperationStarted = null;
    }

    // The flush pins whatever the mount found, so the model may hold the array to it from then on.
    private void Recover(Rig rig, Scenario scenario, int margin)
    {
        rig.Enclosure.CutPowerAt(1 + rig.Random.Below(MostOperationsBeforeSecondCut));
        try
        {
            rig.Flush().Settle().Write(0).Flush();
        }
        catch (PowerCutException)
        {
            Cuts++;
        }

        PodStatus status = rig.Restart().Verify().Flush().Settle().Pod.Status();
        int work = status.RebuildWork + status.SwitchWork + status.ScrubWork + status.GrowthWork;
        BrokenPromiseException.Unless(work == 0, "The work did not resume.");
        scenario.Repeat?.Invoke(rig);
        rig.Fork(seed, enclosure => KillSome(enclosure, margin)).Verify();
    }
}
