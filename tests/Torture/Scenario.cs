using XorPod.Core;

namespace XorPod.Torture;

/// <summary>A piece of work to interrupt: how to get an array ready for it, and the work.</summary>
internal sealed record Scenario(string Name, Action<Rig> Prepare, Action<Rig> Work)
{
    private const int ReplacedSocket = 1;

    public static IReadOnlyList<Scenario> All { get; } =
    [
        new("write", rig => rig.Fill(30), rig => rig.Write(0, 5).Flush().Trim(1, 3).Write(2).Flush().Write(3, 7).Flush()),
        new("collect", rig => rig.Fill().WriteRandomly(20, rig.Pod.SizeBlocks).Flush(),
            rig => rig.WriteRandomly(3, rig.Pod.SizeBlocks).Flush()),
        new("rebuild", rig => rig.Fill(60), ReplaceAndRebuild) { ChipsUnderRepair = 1, Repeat = RebuildAgain },
        new("scrub", rig => rig.Fill(60).Enclosure.Rot(ReplacedSocket, bits: 12), rig => rig.Scrub().Settle()) { ChipsUnderRepair = 1 },
        new("raise", rig => rig.Fill(35), rig => rig.SetTolerance(rig.Pod.Layout!.HighTolerance).Write(0, 2).Settle().Flush())
        {
            NeedsAdjustable = true,
            StartsLow = true,
        },
        new("lower", rig => rig.Fill(30),
            rig => rig.SetTolerance(rig.Pod.Layout!.LowTolerance).Write(0, 7).Flush()) { NeedsAdjustable = true, NeedsAllChips = true },
    ];

    public bool NeedsAdjustable { get; init; }

    /// <summary>Whether it starts at the lower tolerance, and not at the higher.</summary>
    public bool StartsLow { get; init; }

    public bool NeedsAllChips { get; init; }

    /// <summary>The layout that the work grows the array into, if it does.</summary>
    public string? GrowsTo { get; init; }

    /// <summary>Makes the host's request again after a cut, which may have come before it was recorded. That must work.</summary>
    public Action<Rig>? Repeat { get; init; }

    /// <summary>How much of the tolerance the scenario itself uses up.</summary>
    public int ChipsUnderRepair { get; init; }

    public static Scenario Named(string name) => All.Single(scenario => scenario.Name == name);

    /// <summary>The chips that can still be lost when this runs on the build; negative if it cannot run.</summary>
    public int Margin(Build build, bool degraded)
    {
        var layout = build.Plan().Layout;
        if (GrowsTo is not null)
        {
            int before = build.Tolerance ?? layout.HighTolerance;
            return degraded ? -1 : Math.Min(before, Analysis.Layouts.LayoutSpec.Parse(GrowsTo).ToForms().HighTolerance);
        }

        return (NeedsAdjustable && !layout.IsAdjustable) || (NeedsAllChips && degraded)
            ? -1
            : (NeedsAdjustable ? layout.LowTolerance : layout.HighTolerance) - ChipsUnderRepair - (degraded ? 1 : 0);
    }

    public Rig Ready(Build build, bool degraded, long seed)
    {
        int? tolerance = StartsLow ? build.Plan().Layout.LowTolerance : null;
        Rig rig = Rig.Formatted(GrowsTo is null ? build with { Tolerance = tolerance } : build, seed);

        // A further dead chip is the test's doing, and must not start a switch of the firmware's own.
        rig.Must(() => rig.Pod.SetPolicy(new() { Failures = 0 }), "SetPolicy");
        Prepare(rig);
        if (degraded)
        {
            rig.Enclosure.Kill(0);
        }

        return rig.Restart();
    }

    private static void RebuildAgain(Rig rig)
    {
        Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false));
        SocketState state = rig.Settle().Pod.Socket(ReplacedSocket).State;
        BrokenPromiseException.Unless(state is SocketState.Online or SocketState.Spare, $"After a second rebuild the new chip is {state}.");
    }

    private static void ReplaceAndRebuild(Rig rig)
    {
        rig.Enclosure.Replace(ReplacedSocket);
        rig.Rebuild().Write(0).Settle().Flush();
    }
}
