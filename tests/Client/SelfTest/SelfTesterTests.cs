using XorPod.Board;
using XorPod.Client.SelfTest;
using XorPod.Client.Tests.Protocol;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;
using XorPod.Simulator;

namespace XorPod.Client.Tests.SelfTest;

/// <summary>Controllers that the simulator does not have: an old one, ones that compute wrongly, and one that talks nonsense.</summary>
public sealed class SelfTesterTests
{
    [Fact]
    public void The_first_release_is_told_to_update()
    {
        (RawFrame Request, RawFrame Reply)[] recorded =
            Recording.Read(Path.Combine(AppContext.BaseDirectory, "Protocol", "conversation-v1.txt"));
        byte[] status = recorded.First(pair => pair.Request.Type == (int)Operation.Status).Reply.Payload;
        var controller = new ModelController { Refusal = asked => asked == Operation.Status ? Outcome.Done : Outcome.UnknownOperation };

        // The model has no status, and answers with the code alone.
        using var pod = new PodClient(new Wire(controller)
        {
            ToHost = bytes => RawFrame.Parse(bytes) is { Payload.Length: 4 } reply ? (reply with { Payload = status }).ToBytes() : bytes,
        });

        PodRefusedException refusal = Assert.Throws<PodRefusedException>(() => SelfTester.Run(pod));

        Assert.Contains("firmware 1.0.0, which has no self-test. Update it", refusal.Message);
    }

    [Theory]
    [InlineData(Flaw.None, "")]
    [InlineData(Flaw.LastByteAtToleranceTwo, "parity")]
    [InlineData(Flaw.LastByteAtToleranceThree, "parity")]
    [InlineData(Flaw.LastSourceLeftOut, "parity")]
    [InlineData(Flaw.UnalignedChecksum, "crc")]
    public void A_wrong_kernel_fails_its_check(Flaw flaw, string failed)
    {
        using var pod = new PodClient(new Wire(new FlawedController(flaw)));

        SelfTestReport report = SelfTester.Run(pod);

        Assert.Equal(failed, string.Join(' ', report.Checks.Where(check => !check.Passed).Select(check => check.Name)));
        Assert.Equal(["link", "parity", "crc"], report.Checks.Where(check => !check.Skipped).Select(check => check.Name));
    }

    [Fact]
    public void Any_findings_give_checks_or_a_clear_error()
    {
        var random = new Random(1);
        int judged = 0;
        for (int round = 0; round < 3000; round++)
        {
            int lines = random.Next(9);
            int reach = round % 2 == 0 ? 1 << lines : lines;
            int[] Numbers(int count, int limit) => [.. Enumerable.Range(0, count).Select(_ => random.Next(limit))];
            var fields = new MessageWriter(new byte[Frame.MaxPayloadBytes]);
            new BoardFacts { Selection = (SelectionKind)(round % 2), Reach = reach, SelectPins = Numbers(lines, 49) }.Write(fields);
            new BusFindings { Answers = Numbers(reach, random.Next(7)), SameAs = Numbers(reach, random.Next(300)) }.Write(fields);
            new HeldLines { Selects = Numbers(random.Next(9), 4) }.Write(fields);
            for (int change = random.Next(4); change > 0; change--)
            {
                fields.Buffer[random.Next(fields.Position)] = (byte)random.Next(256);
            }

            var reader = new MessageReader(fields.Buffer[..fields.Position]);
            BoardFacts facts = BoardFacts.Read(reader);
            BusFindings bus = BusFindings.Read(reader);
            HeldLines held = HeldLines.Read(reader);
            Exception? error = Record.Exception(() => Assert.NotEmpty(new BusChecks(facts, bus, () => held, expectedChips: 2).All()));

            Assert.True(error is null or PodException, $"Round {round}: {error}");
            judged += error is null ? 1 : 0;
        }

        Assert.InRange(judged, 1000, 2999);
    }

    public enum Flaw
    {
        None,
        LastByteAtToleranceTwo,
        LastByteAtToleranceThree,
        LastSourceLeftOut,
        UnalignedChecksum,
    }

    private sealed class FlawedController : IFarEnd, IParityKernel, IChecksum
    {
        private readonly ParityKernel _kernel = new();
        private readonly Controller _controller;
        private readonly Flaw _flaw;

        public FlawedController(Flaw flaw)
        {
            SimulatedBoard board = SimulatedEnclosure.Of(1, chipBytes: 1 << 20).Boot();
            (_flaw, Clock) = (flaw, board.Clock);
            _controller = new Controller(new PodHardware(board.Sockets, Clock, this, this, 1 << 20, entropy: 1), Link);
        }

        public QueueLink Link { get; } = new(ModelController.UsualBufferBytes);

        public IClock Clock { get; }

        public bool Step() => _controller.Step();

        public int ScratchBytes(Layout layout, int byteCount) => _kernel.ScratchBytes(layout, byteCount);

        public void Encode(Layout layout, byte[][] cells, int cellLimit, int byteCount)
        {
            _kernel.Encode(layout, cells, cellLimit, byteCount);
            bool isLow = layout.Stripes.Length == PuncturedLayout.Create(3).Low.Stripes.Length;
            if (_flaw == (isLow ? Flaw.LastByteAtToleranceTwo : Flaw.LastByteAtToleranceThree))
            {
                cells[layout.Stripes[^1].Parity][byteCount - 1] ^= 1;
            }
        }

        public void Combine(byte[][] sources, int sourceCount, byte[] target, int byteCount) =>
            _kernel.Combine(sources, _flaw == Flaw.LastSourceLeftOut ? sourceCount - 1 : sourceCount, target, byteCount);

        public uint Crc32(byte[] buffer, int offset, int count) =>
            new NativeChecksum().Crc32(buffer, _flaw == Flaw.UnalignedChecksum ? offset & ~3 : offset, count);
    }
}
