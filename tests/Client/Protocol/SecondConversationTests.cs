using XorPod.Client.Mapping;
using XorPod.Client.RawChips;
using XorPod.Client.SelfTest;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using static XorPod.Client.Tests.Protocol.Recording;

namespace XorPod.Client.Tests.Protocol;

/// <summary>conversation-v1.1.txt holds the requests and fields that release 1.1 added. Never record it again.</summary>
public sealed class SecondConversationTests
{
    private const string Name = "conversation-v1.1.txt";
    private const int BlockBytes = PodClient.BlockBytes;

    [Fact]
    public void The_conversation_runs_live() => RunLive(Name, NewController(), Converse);

    [Fact]
    public void This_firmware_answers_the_recorded_host() => PlayHost(Name, NewController(), SettledParts);

    [Fact]
    public void This_client_understands_the_recorded_controller() => PlayController(Name, Converse);

    private static RealController NewController() => new(chips: 8, servesFiles: true);

    private static Range[] SettledParts(Operation operation, RawFrame recorded) => (operation, (Outcome)recorded.Field(0)) switch
    {
        (Operation.Status, Outcome.Done) => [0..4, 16..24, 28..32],
        (Operation.Volume, Outcome.Done) => [0..4, 8..12],
        (Operation.Sockets, Outcome.Done) => [0..8],
        (Operation.ChipFacts, Outcome.Done) => [0..14],
        (Operation.ForecastGrowth, Outcome.Done) => [0..4, 8..20],
        (Operation.SelfTestKernels, Outcome.Done) => [0..^4],
        (Operation.Events or Operation.Flush or Operation.Map or Operation.FileList or Operation.FileFind, Outcome.Done) => [0..4],
        _ => [0..recorded.Payload.Length],
    };

    private static void Converse(PodClient pod)
    {
        pod.Clock = new FixedDate();
        pod.Format(new FormatPlan(SspiralLayout.Create(3, 2), [0, 1, 2, 3, 4, 5]) { SizeBlocks = 64, Seed = 1, Name = "attic" });
        UseTheVolume(pod);
        UseFiles(pod);
        LookAtTheBoard(pod);
        AskForUpkeep(pod);
        Grow(pod);
    }

    private static void UseTheVolume(PodClient pod)
    {
        byte[] block = [.. Enumerable.Repeat((byte)0x5A, BlockBytes)];
        pod.Write(3 * BlockBytes, block);
        pod.Flush();
        var map = new VolumeMap(pod);
        Assert.Equal([new BlockRun(3, 1, IsUsed: true)], map.Runs(0, 64).Where(run => run.IsUsed));
        Assert.Equal([3], map.Stamps(64, _ => { }).Index().Where(stamp => stamp.Item != 0).Select(stamp => stamp.Index));

        var copy = new byte[BlockBytes];
        pod.ReadSide(0, 3 * BlockBytes, copy);
        Assert.Equal(block, copy);
        Assert.Empty(pod.GetSides());
        pod.Resolve(0);
        Refused(Outcome.HoldsOtherData, () => pod.PutFile("a", [1]));
        pod.Trim(0, 64 * BlockBytes);
        pod.Flush();
    }

    private static void UseFiles(PodClient pod)
    {
        byte[] large = [.. "XorPod"u8, .. Enumerable.Repeat((byte)0xA5, 9000)];
        pod.PutFile("large", large);
        pod.PutFile("small", "one"u8);
        pod.AppendFile("log", "two"u8, ring: true);
        pod.RenameFile("small", "tiny");
        pod.DeleteFile("log");

        Assert.Equal(["large", "tiny"], pod.ListFiles().Files.Select(file => file.Name).Order());
        Assert.Null(pod.FindFile("small"));
        var copy = new byte[large.Length];
        Assert.Equal(large.Length, pod.ReadFile(pod.FindFile("large"), 0, copy));
        Assert.Equal(large, copy);
        Refused(Outcome.HoldsFiles, () => pod.Trim(0, BlockBytes));
    }

    private static void LookAtTheBoard(PodClient pod)
    {
        Assert.Equal(1 << 20, ChipFacts.Of(pod, 7).RawBytes);
        var reader = new ChipReader(pod, 7, ChipView.Raw);
        Assert.All(reader.Read(reader.Digests(0, 256, 2)), piece => Assert.Equal(Enumerable.Repeat((byte)0xFF, 256), piece));
        Assert.True(KernelTrial.Run(pod).Parity.Passed);
        Assert.Equal(0, pod.GetBoardBanks().BankSize);
        Refused(Outcome.Invalid, () => pod.CycleBank(0));
    }

    private static void AskForUpkeep(PodClient pod)
    {
        pod.Rename("cellar");
        pod.SetReadOnly(true);
        Refused(Outcome.ReadOnly, pod.Clear);
        Assert.Equal(("cellar", WriteLock.Host), (pod.GetStatus().Name, pod.GetStatus().WriteLock));
        pod.SetReadOnly(false);
        pod.Clear();
        pod.CancelScrub();
        pod.CancelEviction(1);
    }

    private static void Grow(PodClient pod)
    {
        var plan = new FormatPlan(SspiralLayout.Create(4, 3), [0, 1, 2, 3, 4, 5, 6, 7]) { SizeBlocks = 128, Seed = 1 };
        Assert.Equal(128, pod.ForecastGrowth(plan).SizeBlocks);
        pod.Grow(plan);

        PodStatus status = pod.GetStatus();
        Assert.Equal((8, 128, 2, false), (status.Members, status.SizeBlocks, status.FormatVersion, status.MayBeStale));
        Assert.Equal(7, pod.GetSockets()[7].Member);
        Assert.Contains((EventKind.GrowthStarted, 8, 6), pod.GetEvents().Select(entry => (entry.Kind, entry.Value, entry.Detail)));
    }

    private sealed class FixedDate : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => new(2026, 12, 24, 12, 0, 0, TimeSpan.Zero);
    }
}
