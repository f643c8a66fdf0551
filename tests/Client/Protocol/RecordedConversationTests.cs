using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

/// <summary>
/// conversation-v1.txt holds what release 1.0 put on the wire. Never record it again: a later release that adds
/// requests adds a file, by running the live test with XORPOD_RECORD set to its path.
/// </summary>
public sealed class RecordedConversationTests
{
    private const int BlockBytes = PodClient.BlockBytes;

    private static readonly Lazy<(RawFrame Request, RawFrame Reply)[]> Recorded =
        new(() => Recording.Read(Path.Combine(AppContext.BaseDirectory, "Protocol", "conversation-v1.txt")));

    [Fact]
    public void The_conversation_runs_live()
    {
        List<string> lines = [];
        Dictionary<(int, int), byte[]> requests = [];
        using var pod = new PodClient(new Wire(new RealController())
        {
            ToController = frame => requests[Address(frame)] = frame,
            ToHost = frame =>
            {
                if (RawFrame.Parse(frame) is { Type: RawFrame.Reply } reply
                    && requests.Remove(Address(frame), out byte[]? request)
                    && reply.Field(0) != (int)Outcome.Busy)
                {
                    lines.AddRange(
                        $"# {(Operation)request[3]}: {(Outcome)reply.Field(0)}",
                        Recording.Line('>', request),
                        Recording.Line('<', frame));
                }

                return frame;
            },
        });

        Converse(pod, firmwareVersion: typeof(Pod).Assembly.GetName().Version.ToString(3));

        if (Environment.GetEnvironmentVariable("XORPOD_RECORD") is { } path)
        {
            File.WriteAllLines(path, lines);
        }
    }

    [Fact]
    public void This_firmware_answers_the_recorded_host()
    {
        var host = new RawHost(new RealController(), Recorded.Value[0].Request.Session);
        foreach ((RawFrame request, RawFrame recorded) in Recorded.Value.Skip(1))
        {
            RawFrame reply = host.Ask(request.Type, request.Payload);

            Assert.All(SettledParts((Operation)request.Type, recorded), part => Assert.Equal(recorded.Payload[part], reply.Payload[part]));
        }
    }

    [Fact]
    public void This_client_understands_the_recorded_controller()
    {
        var controller = new ModelController();
        Queue<(RawFrame Request, RawFrame Reply)> script = new(Recorded.Value);
        Dictionary<(int, int), byte[]> answered = [];
        using var pod = new PodClient(new Wire(controller)
        {
            ToController = frame =>
            {
                if (!answered.ContainsKey(Address(frame)))
                {
                    (RawFrame sent, (RawFrame request, RawFrame reply)) = (RawFrame.Parse(frame), script.Dequeue());
                    Assert.Equal(request.Type, sent.Type);
                    Assert.Equal(request.Payload, sent.Payload);
                    answered[Address(frame)] = (reply with { Session = sent.Session, Sequence = sent.Sequence }).ToBytes();
                }

                controller.Link.Sent.Enqueue(answered[Address(frame)]);
                return [];
            },
        });

        Converse(pod, firmwareVersion: "1.0.0");

        Assert.Empty(script);
    }

    private static (int Session, int Sequence) Address(byte[] frame) => (BitConverter.ToInt32(frame, 4), BitConverter.ToUInt16(frame, 8));

    /// <summary>The bytes of a reply that do not depend on the store's capacity, timing or random numbers.</summary>
    private static Range[] SettledParts(Operation operation, RawFrame recorded) => (operation, (Outcome)recorded.Field(0)) switch
    {
        (Operation.Status, Outcome.Done) => [0..12, 16..32, 44..72],
        (Operation.Volume, Outcome.Done) => [0..4, 8..12],
        (Operation.Sockets, Outcome.Done) => [0..8, 12..24],
        (Operation.Events, Outcome.Done) => [0..4, 8..12, 16..32],
        _ => [0..recorded.Payload.Length],
    };

    private static void Converse(PodClient pod, string firmwareVersion)
    {
        PodStatus status = pod.GetStatus();
        Assert.Equal((PodState.Unformatted, firmwareVersion), (status.State, status.FirmwareVersion));
        Refused(Outcome.Unformatted, pod.Flush);
        var plan = new FormatPlan(SspiralLayout.Create(3, 2), [0, 1, 2, 3, 4, 5]) { SizeBlocks = 64, Seed = 1 };
        pod.Format(plan);
        Refused(Outcome.ArrayExists, () => pod.Format(plan));
        UseTheVolume(pod);
        AskForUpkeep(pod);
        ReadTheReports(pod);
        pod.Scrub();
    }

    private static void UseTheVolume(PodClient pod)
    {
        byte[] blocks = [.. "XorPod"u8, .. Enumerable.Repeat((byte)0x5A, (2 * BlockBytes) - 6)];
        pod.Write(3 * BlockBytes, blocks);
        pod.Trim(4 * BlockBytes, 2 * BlockBytes);
        pod.Flush();
        var copy = new byte[blocks.Length];
        pod.Read(3 * BlockBytes, copy);

        Assert.Equal([.. blocks[..BlockBytes], .. new byte[BlockBytes]], copy);
        Assert.Equal(BlockBytes, pod.UsedBytesIn(0, 64 * BlockBytes));
        Assert.Equal(Outcome.OutOfRange, pod.Call(Operation.Read, RawFrame.Fields(64)).Code);
        Assert.Equal(Outcome.Malformed, pod.Call(Operation.Write, RawFrame.Fields(0)).Code);
        Assert.Equal([0, 0, 64, 0, 0, 0], pod.Call(Operation.LostRanges, RawFrame.Fields(0)).Payload);
    }

    private static void AskForUpkeep(PodClient pod)
    {
        pod.SetPolicy(
            new Policy { WearPercent = 60, Failures = 4, WindowHours = 100, Errors = 9, EraseTimePercent = 300, ScrubHours = 50 });
        pod.LogAdvice(2, 10);
        pod.Rebuild();
        Refused(Outcome.NotAdjustable, () => pod.SetTolerance(3));
        Refused(Outcome.NoSpare, () => pod.Evict(1));
        Assert.Equal(2, Refused(Outcome.ChipInUse, () => pod.AddSpare(2)).Detail);
    }

    private static void ReadTheReports(PodClient pod)
    {
        PodStatus status = pod.GetStatus();
        Assert.Equal(
            (PodState.Healthy, 2, 2, 64, 1, 6),
            (status.State, status.Tolerance, status.SafeFailures, status.SizeBlocks, status.UsedBlocks, status.Members));

        IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
        Assert.Equal([.. Enumerable.Repeat(SocketState.Online, 6), SocketState.Empty], sockets.Select(socket => socket.State));
        Assert.Equal(
            (5, ChipKind.Nor, 0xEF4018, 1 << 20),
            (sockets[5].Member, sockets[5].Part.Kind, sockets[5].Part.JedecId, sockets[5].Part.SizeBytes));

        Policy policy = pod.GetPolicy();
        Assert.Equal(
            (60, 4, 100, 9, 300, 50),
            (policy.WearPercent, policy.Failures, policy.WindowHours, policy.Errors, policy.EraseTimePercent, policy.ScrubHours));
        Assert.Equal([(EventKind.Formatted, 2, 6), (EventKind.Advice, 2, 10)], pod.GetEvents()
            .Where(entry => entry.Kind is EventKind.Formatted or EventKind.Advice)
            .Select(entry => (entry.Kind, entry.Value, entry.Detail)));
        Assert.Equivalent(SspiralLayout.Create(3, 2), pod.GetLayout());
    }

    private static PodRefusedException Refused(Outcome code, Action call)
    {
        PodRefusedException refusal = Assert.Throws<PodRefusedException>(call);
        Assert.Equal(code, refusal.Code);
        return refusal;
    }
}
