using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using static XorPod.Client.Tests.Protocol.Recording;

namespace XorPod.Client.Tests.Protocol;

/// <summary>
/// conversation-v1.txt holds what release 1.0 put on the wire. Never record it again: a later release that adds
/// requests adds a file, by running the live test with XORPOD_RECORD set to this folder.
/// </summary>
public sealed class RecordedConversationTests
{
    private const string Name = "conversation-v1.txt";
    private const int BlockBytes = PodClient.BlockBytes;

    [Fact]
    public void The_conversation_runs_live() =>
        RunLive(Name, new RealController(), pod => Converse(pod, firmwareVersion: typeof(Pod).Assembly.GetName().Version.ToString(3)));

    [Fact]
    public void This_firmware_answers_the_recorded_host() => PlayHost(Name, new RealController(), SettledParts);

    [Fact]
    public void This_client_understands_the_recorded_controller() => PlayController(Name, pod => Converse(pod, firmwareVersion: "1.0.0"));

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
}
