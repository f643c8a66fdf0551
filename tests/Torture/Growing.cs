using XorPod.Analysis.Layouts;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator.Parts;

namespace XorPod.Torture;

/// <summary>The arrays that grow, and what an operator does to grow them.</summary>
internal static class Growing
{
    /// <summary>More chips, larger chips, and other layouts with more room and with less, some of them one after another.</summary>
    public static IReadOnlyList<Build> Catalogue { get; } =
    [
        new("punctured:2", 256) { Blanks = 11, GrowsTo = ["tuned:3"] },
        new("mirror:1", 256) { Blanks = 8, GrowsTo = ["sspiral:3,2", "punctured:2"] },
        new("sspiral:3,2", 512) { FirstChipKiB = 256, GrowsTo = ["sspiral:3,2"] },
        new("mirror:5", 256) { GrowsTo = ["punctured:2", "raid:2x4+1"] },
        new("raid:1x3+1", 256) { GrowsTo = ["mirror-declustered:2", "mirror:2"] },
        new("mirror-declustered:3", 256) { Blanks = 2, GrowsTo = ["sspiral:4,3"] },
        new("sspiral:3,2", 256) { Placement = "rotate", Members = 9, SpareSpace = 1, Blanks = 1, GrowsTo = ["punctured:2"] },
        new("sspiral:3,2", 2048) { Parts = [Build.Nand], Blanks = 2, GrowsTo = ["sspiral:4,3"] },
        new("punctured:2", 512) { FirstChipKiB = 256, Spares = 1, Tolerance = 2, Blanks = 4, GrowsTo = ["flat:12", "dense:14"] },
        new("punctured:2", 512) { FirstChipKiB = 256, Placement = "draid", Members = 13, SpareSpace = 1, GrowsTo = ["punctured:2"] },
        new("punctured:2", 128) { Parts = [Build.Pcm], Blanks = 2, GrowsTo = ["flat:12"] },
        new("mirror:2", 256) { Placement = "o-sodp", Members = 16, SpareSpace = 1, GrowsTo = ["mirror:8"] },
    ];

    /// <summary>Replaces the one small chip that has kept the array from using the rest of the others.</summary>
    public static Rig WithLargerChips(this Rig rig, Build build)
    {
        if (build.FirstChipKiB > 0)
        {
            rig.Enclosure.Replace(0, PartCatalog.Get(build.Parts[0], build.ChipKiB * 1024L));
            rig.Restart().Rebuild().Settle();
        }

        return rig;
    }

    /// <summary>A plan with today's members and further chips, in any order, at today's tolerance where the layout has it.</summary>
    public static FormatPlan PlanFor(Rig rig, string spec)
    {
        LayoutForms layout = LayoutSpec.Parse(spec).ToForms();
        PodStatus status = rig.Pod.Status();
        IEnumerable<int> sockets = Enumerable.Range(0, rig.Pod.SocketCount).Select(rig.Pod.Socket)
            .OrderBy(socket => socket.Member < 0).ThenBy(socket => socket.State != SocketState.Blank)
            .Take(Math.Max(status.Members, layout.Low.DeviceCount)).Select(socket => socket.Socket);
        return new FormatPlan(layout, [.. sockets.OrderBy(_ => rig.Random.NextBits())])
        {
            Tolerance = status.TargetTolerance == layout.LowTolerance ? layout.LowTolerance : layout.HighTolerance,
        };
    }

    public static Outcome TryGrow(this Rig rig, FormatPlan plan)
    {
        rig.Model.Widen(rig.Enclosure.Chips.Sum(chip => chip.Part.DataBytes / Pod.BlockBytes));
        return Rig.Patiently(() => rig.Pod.Grow(plan));
    }

    public static Rig Grow(this Rig rig, string spec)
    {
        Rig.Expect(Outcome.Done, rig.TryGrow(PlanFor(rig, spec)), "Grow");
        return rig;
    }

    /// <summary>Growing a well-used array, as full as both layouts allow, with writes in between.</summary>
    public static Scenario ScenarioOf(Build build) => new("growth", rig => Prepare(rig, build), rig => Work(rig, build.GrowsTo[0]))
    {
        NeedsAllChips = true,
        GrowsTo = build.GrowsTo[0],
        Repeat = rig => GrowAgain(rig, build.GrowsTo[0]),
    };

    private static void GrowAgain(Rig rig, string spec)
    {
        Outcome outcome = rig.TryGrow(PlanFor(rig, spec));
        BrokenPromiseException.Unless(outcome is Outcome.Done or Outcome.NothingToGain, $"Growing again answered {outcome}.");
        rig.Settle().Expect(PodState.Healthy);
    }

    private static void Prepare(Rig rig, Build build)
    {
        rig.WithLargerChips(build);
        Rig.Expect(Outcome.Done, rig.Pod.ForecastGrowth(PlanFor(rig, build.GrowsTo[0]), out GrowthForecast forecast), "The forecast");
        int blocks = Math.Min(forecast.CapacityBlocks, rig.Pod.Status().CapacityBlocks);
        rig.Write(0, blocks).WriteRandomly(blocks / 4, blocks).Flush();
    }

    // A chip that dies before the new journal counts makes the growth fail, or be refused.
    private static void Work(Rig rig, string spec)
    {
        Outcome outcome = rig.TryGrow(PlanFor(rig, spec));
        bool anyDied = rig.Enclosure.Chips.Any(chip => chip.Faults.Dead);
        BrokenPromiseException.Unless(outcome == Outcome.Done || anyDied, $"Grow answered {outcome}.");
        rig.Step(3).Write(0, 2).Flush().Step(9).Write(5).Settle().Flush();
    }
}
