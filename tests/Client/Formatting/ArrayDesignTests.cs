using XorPod.Analysis.Layouts;
using XorPod.Client.Formatting;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Formatting;

/// <summary>A program formats an enclosure as the tool does, through public members alone.</summary>
public class ArrayDesignTests
{
    private const int ChipBytes = 256 * 1024;

    private static readonly FormatRequest FourChips = new() { Layout = LayoutSpec.Parse("raid:1x3+1") };

    [Fact]
    public void With_nothing_asked_the_layout_suits_the_chips_and_the_rest_stand_by()
    {
        using PodClient pod = Connect(chips: 12);

        var design = new ArrayDesign(new FormatRequest(), pod.GetSockets());
        Assert.Equal(PodState.Unformatted, pod.GetStatus().State);
        pod.Format(design.ToPlan(overwrite: false));

        Assert.Equal(("tuned:2", 3), (design.LayoutName, design.Tolerance));
        Assert.Equal(("tuned:2", 3, PodState.Healthy), (pod.GetLayout().Name, pod.GetStatus().Tolerance, pod.GetStatus().State));
        Assert.Equal([10, 11], design.Spares);
        Assert.Equal(design.Members, SocketsIn(pod, SocketState.Online));
        Assert.Equal(design.Spares, SocketsIn(pod, SocketState.Spare));
        Assert.Contains("suits 12 chips", design.Reason);
    }

    [Fact]
    public void A_placement_takes_every_chip_and_says_what_it_costs()
    {
        using PodClient pod = Connect(chips: 7);

        var design = new ArrayDesign(FourChips with { Placement = "rotate", Spares = 1 }, pod.GetSockets());
        pod.Format(design.ToPlan(overwrite: false));

        Assert.Equal((7, 1), (pod.GetStatus().Members, pod.GetStatus().SpareSpaceChips));
        Assert.Equal(("rotate", pod.GetStatus().PlacementRows), (design.Placement.Name, design.Placement.Stripesets));
        Assert.Equal([2, 3], design.Placement.Costs.Select(cost => cost.Failures));

        // Of the 21 pairs of chips, one fixed copy of the layout holds 6.
        Assert.Equal(6 / 21.0, design.Placement.Costs[0].FixedLossProbability, 12);
    }

    [Fact]
    public void An_existing_array_is_destroyed_only_on_request()
    {
        using PodClient pod = Connect(chips: 4);
        var design = new ArrayDesign(FourChips, pod.GetSockets());
        pod.Format(design.ToPlan(overwrite: false));
        int arrayId = pod.GetStatus().ArrayId;

        Assert.Throws<PodRefusedException>(() => pod.Format(design.ToPlan(overwrite: false)));
        Assert.Equal(arrayId, pod.GetStatus().ArrayId);
        pod.Format(design.ToPlan(overwrite: true));
        Assert.NotEqual(arrayId, pod.GetStatus().ArrayId);
    }

    [Fact]
    public void The_largest_and_soundest_chips_become_members()
    {
        SocketStatus[] sockets =
        [
            Chip(0, BurnInVerdict.Bad), Chip(1, BurnInVerdict.Suspect), Chip(2, bytes: ChipBytes / 2), Chip(3), Chip(4), Chip(5), Chip(6),
        ];

        var design = new ArrayDesign(FourChips, sockets);

        Assert.Equal([3, 4, 5, 6], design.Members);
        Assert.Equal([1], design.Spares);
        Assert.Equal([new(0, "burn-in found it bad"), new(2, "it is too small to be a spare")], design.LeftOut);
    }

    [Theory]
    [InlineData(1, "A spare needs 256 KiB, which socket 4 cannot give")]
    [InlineData(2, "needs 4 chips and 2 spares, and the enclosure has 5")]
    public void Chips_that_cannot_meet_the_request_are_refused(int spares, string cause)
    {
        SocketStatus[] sockets = [Chip(0), Chip(1), Chip(2), Chip(3), Chip(4, bytes: ChipBytes / 2)];

        var refusal = Assert.Throws<InvalidOperationException>(() => new ArrayDesign(FourChips with { Spares = spares }, sockets));

        Assert.Contains(cause, refusal.Message);
    }

    [Fact]
    public void A_request_that_no_chips_could_meet_is_refused()
    {
        SocketStatus[] sockets = [.. Enumerable.Range(0, 12).Select(socket => Chip(socket))];
        FormatRequest[] outOfRange =
        [
            new() { Spares = -1 }, new() { Spares = int.MaxValue }, new() { SizeBlocks = -1 }, new() { Tolerance = 0 },
            new() { Tolerance = 5 }, FourChips with { Tolerance = 2 },
        ];

        Assert.All(outOfRange, request => Assert.ThrowsAny<ArgumentException>(() => new ArrayDesign(request, sockets)));
        Assert.Throws<FormatException>(() => new ArrayDesign(new FormatRequest { Placement = "scatter" }, sockets));
    }

    private static PodClient Connect(int chips) => new(new SimulatedController(SimulatedEnclosure.Of(chips, ChipBytes)).Connect());

    private static IEnumerable<int> SocketsIn(PodClient pod, SocketState state) =>
        pod.GetSockets().Where(socket => socket.State == state).Select(socket => socket.Socket);

    private static SocketStatus Chip(int socket, BurnInVerdict verdict = BurnInVerdict.Good, int bytes = ChipBytes) =>
        new() { Socket = socket, BurnInVerdict = verdict, Part = new ChipPart { SizeBytes = bytes } };
}
