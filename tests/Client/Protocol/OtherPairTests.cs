using XorPod.Analysis.Layouts;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Protocol;

/// <summary>Tolerances other than 2 and 3, and banks, between this release and the first.</summary>
public sealed class OtherPairTests
{
    private static readonly LayoutForms Dense = LayoutSpec.Parse("dense:12").ToForms();
    private static readonly int[] Members = [.. Enumerable.Range(0, 12)];

    [Theory]
    [InlineData(3, 5)]
    [InlineData(4, 8)]
    public void The_first_host_reads_the_form_in_use_as_the_only_one_and_this_one_reads_both(int tolerance, int stripes)
    {
        using var pod = new PodClient(new SimulatedController(SimulatedEnclosure.Of(12, 128 << 10)).Connect());
        pod.Format(new FormatPlan(Dense, Members) { Tolerance = tolerance });

        MessageReader page = pod.Ask(Operation.GetLayout, fields => fields.WriteInt32(0));
        page.ReadInt32();
        LayoutForms first = LayoutMessage.Read(page.ReadRecord());
        LayoutForms both = pod.GetLayout();

        Assert.Equal((false, tolerance, stripes), (first.IsAdjustable, first.LowTolerance, first.Low.Stripes.Length));
        Assert.Equal((3, 5, 4, 8), (both.LowTolerance, both.Low.Stripes.Length, both.HighTolerance, both.High.Stripes.Length));
    }

    [Fact]
    public void The_first_firmware_is_sent_no_plan_that_it_would_misread()
    {
        RawFrame firstStatus = Recording.Read(Path.Combine(AppContext.BaseDirectory, "Protocol", "conversation-v1.txt"))
            .First(exchange => exchange.Request.Type == (int)Operation.Status).Reply;
        var controller = new ModelController();
        using var pod = new PodClient(new Wire(controller)
        {
            ToHost = frame => RawFrame.Parse(frame) is { Type: RawFrame.Reply } reply && controller.Ran is [.., (Operation.Status, _)]
                ? (reply with { Payload = firstStatus.Payload }).ToBytes()
                : frame,
        });
        var banked = new FormatPlan(LayoutSpec.Parse("flat:12").ToForms(), Members) { BankSize = 2 };

        Assert.Contains("only between 2 and 3", Assert.Throws<PodException>(() => pod.Format(new FormatPlan(Dense, Members))).Message);
        Assert.Contains("cannot store a bank size", Assert.Throws<PodException>(() => pod.Format(banked)).Message);
        Assert.All(controller.Ran, request => Assert.Equal(Operation.Status, request.Operation));
    }
}
