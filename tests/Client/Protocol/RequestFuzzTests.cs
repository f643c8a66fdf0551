using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Client.Tests.Protocol;

/// <summary>Intact frames with senseless contents, against the whole controller. Each must get a reply, within the heap.</summary>
public sealed class RequestFuzzTests
{
    private const int HeapBytes = 1 << 20;

    // All that a request allocates counts, garbage and the simulator's share too.
    private const long AllocationLimitBytes = 8 * HeapBytes;

    private static readonly int[] Edges =
        [0, 1, 2, 3, 6, 7, -1, 255, 256, 4096, 65_535, 1 << 24, int.MaxValue - 1, int.MaxValue, int.MinValue];

    private readonly RealController _controller = new(HeapBytes);

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    public void Any_request_is_answered(int seed, bool formatted)
    {
        var random = new Random(seed);
        var host = new RawHost(_controller);
        Assert.Equal(Outcome.Done, formatted ? Format(host, PlanBytes(SspiralLayout.Create(3, 2))) : Outcome.Done);
        Operation[] known = [.. Enum.GetValues<Operation>().Where(operation => operation != Operation.Hello)];
        HashSet<Outcome> seen = [];
        for (int round = 0; round < 2000; round++)
        {
            int operation = random.Next(10) == 0 ? random.Next(1, 0x80) : (int)known[random.Next(known.Length)];
            int[] fields = [.. Enumerable.Range(0, random.Next(8))
                .Select(_ => random.Next(4) == 0 ? random.Next(300) : Edges[random.Next(Edges.Length)])];
            byte[] payload = [.. RawFrame.Fields(fields), .. random.Bytes(random.Next(4) == 0 ? 4096 : random.Next(4))];
            seen.Add(Bounded($"Round {round}, operation {operation:X2}", () => (Outcome)host.Ask(operation, payload).Field(0)));
        }

        Assert.All(seen, outcome => Assert.True(Enum.IsDefined(outcome)));
        Assert.Superset(new HashSet<Outcome> { Outcome.Done, Outcome.Malformed, Outcome.UnknownOperation, Outcome.OutOfRange }, seen);
    }

    [Fact]
    public void A_damaged_plan_is_refused_or_makes_an_array_that_holds_data()
    {
        var random = new Random(1);
        var host = new RawHost(_controller);
        var fiveCopies = new Layout(6, 1, [.. Enumerable.Range(1, 5).Select(parity => new Stripe(parity, [0]))]);
        byte[][] plans =
        [
            PlanBytes(SspiralLayout.Create(3, 2)),
            PlanBytes(SharedParityLayout.Create(1, 5)),
            PlanBytes(RaidLayout.Create(1, 2), [0, 1, 2, 3, 4, 5, 1, 3, 5, 0, 2, 4]),
            PlanBytes(new LayoutForms("own", 1, RaidLayout.Create(1, 5).Low, 3, fiveCopies), bankSize: 2),
        ];
        int accepted = 0;
        for (int round = 0; round < 400; round++)
        {
            byte[] plan = [.. plans[round % plans.Length]];
            for (int change = random.Next(3); change >= 0; change--)
            {
                plan[random.Next(plan.Length)] = (byte)Edges[random.Next(Edges.Length)];
            }

            if (Bounded($"Round {round}", () => Format(host, random.Next(10) == 0 ? plan[..random.Next(1, plan.Length)] : plan))
                == Outcome.Done)
            {
                accepted++;
                byte[] block = random.Bytes(PodClient.BlockBytes);
                Assert.Equal(0, host.Ask((int)Operation.Write, [0, 0, 0, 0, .. block]).Field(0));
                Assert.Equal(0, host.Ask((int)Operation.Flush, []).Field(0));
                Assert.Equal([0, 0, 0, 0, .. block], host.Ask((int)Operation.Read, [0, 0, 0, 0]).Payload);
            }
        }

        Assert.InRange(accepted, 1, 399);
    }

    [Fact]
    public void The_pieces_of_two_plans_do_not_mix()
    {
        var host = new RawHost(_controller);
        byte[] plan = PlanBytes(SspiralLayout.Create(3, 2));

        Assert.Equal(Outcome.Done, Stage(host, planId: 1, plan, 0..10));
        Assert.Equal(Outcome.Done, Stage(host, planId: 2, plan, 0..10));
        Assert.Equal(Outcome.Malformed, Stage(host, planId: 1, plan, 10..));
        Assert.Equal((int)Outcome.Malformed, host.Ask((int)Operation.Format, RawFrame.Fields(2)).Field(0));
    }

    private static Outcome Bounded(string what, Func<Outcome> request)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Outcome outcome = default;
        Exception? error = Record.Exception(() => outcome = request());
        Assert.True(error is null, $"{what}: {error}");
        long allocatedBytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.True(allocatedBytes < AllocationLimitBytes, $"{what} allocated {allocatedBytes} bytes.");
        return outcome;
    }

    private static byte[] PlanBytes(LayoutForms layout, byte[]? placement = null, int bankSize = 0)
    {
        var plan = new FormatPlan(layout, [0, 1, 2, 3, 4, 5]) { Overwrite = true, Placement = placement, BankSize = bankSize };
        var fields = new MessageWriter(new byte[PlanMessage.MaxBytesOf(plan)]);
        PlanMessage.Write(fields, plan, seed: 1);
        return fields.Buffer[..fields.Position];
    }

    private static Outcome Stage(RawHost host, int planId, byte[] plan, Range piece)
    {
        (int offset, int count) = piece.GetOffsetAndLength(plan.Length);
        return (Outcome)host
            .Ask(
                (int)Operation.StagePlan,
                [.. RawFrame.Fields(planId, plan.Length, offset), .. BitConverter.GetBytes((ushort)count), .. plan[piece]])
            .Field(0);
    }

    private static Outcome Format(RawHost host, byte[] plan)
    {
        Assert.Equal(Outcome.Done, Stage(host, planId: 1, plan, ..));
        return (Outcome)host.Ask((int)Operation.Format, RawFrame.Fields(1)).Field(0);
    }
}
