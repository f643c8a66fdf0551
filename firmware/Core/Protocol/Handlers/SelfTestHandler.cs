using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Core.Protocol.Handlers;

/// <summary>The self-test's requests. Each does its work within one step, so the store never meets the bus in another state.</summary>
internal sealed class SelfTestHandler(Pod pod, PodHardware hardware, ITestableBoard? board, LineWatch line, IHeartbeat heartbeat)
    : IRequestHandler
{
    /// <summary>The checksum is tried at each alignment of its start and its end.</summary>
    public const int ChecksumRanges = 4;

    public Outcome Handle(Operation operation, MessageReader request, MessageWriter reply) => operation switch
    {
        Operation.SelfTestEcho => Echo(request, reply),
        Operation.SelfTestKernels => TestKernels(request, reply),
        Operation.SelfTestBoard when board != null => DescribeBoard(board, reply),
        Operation.SelfTestBus or Operation.SelfTestLines when board != null => UseBus(operation, board, reply),
        _ => Outcome.UnknownOperation,
    };

    private Outcome Echo(MessageReader request, MessageWriter reply)
    {
        int count = request.ReadUInt16();
        int start = request.Take(count);
        if (request.IsShort || count > Frame.BlockBytes)
        {
            return Outcome.Malformed;
        }

        reply.WriteInt64(hardware.Clock.NowMicroseconds);
        reply.WriteInt32(line.DamagedBytes);
        reply.WriteInt32(line.Reopenings);
        reply.WriteUInt16(count);
        reply.WriteBytes(request.Buffer, start, count);
        return Outcome.Done;
    }

    private Outcome TestKernels(MessageReader request, MessageWriter reply)
    {
        int patternAt = request.Take(KernelTest.PatternBytes);
        if (request.IsShort)
        {
            return Outcome.Malformed;
        }

        for (int range = 0; range < ChecksumRanges; range++)
        {
            reply.WriteInt32((int)hardware.Checksum.Crc32(request.Buffer, patternAt + range, KernelTest.PatternBytes - (2 * range)));
        }

        bool hasRoom = board == null || board.Describe().FreeHeapBytes >= KernelTest.HeapBytes;
        reply.WriteBool(hasRoom);
        if (hasRoom)
        {
            // The array's own kernel would keep the scratch memory of this layout, which the array's estimate does not allow for.
            IParityKernel kernel = hardware.Parity is ParityKernel ? new ParityKernel { Heartbeat = heartbeat } : hardware.Parity;
            var test = new KernelTest(kernel, hardware.Checksum);
            test.WriteAnswers(request.Buffer, patternAt, reply);
            reply.WriteInt32(test.TimeEncoding(hardware.Clock, heartbeat));
        }

        return Outcome.Done;
    }

    private Outcome DescribeBoard(ITestableBoard board, MessageWriter reply)
    {
        BoardFacts facts = board.Describe();
        facts.ArrayHeapBytes = hardware.HeapBytes;
        facts.Sockets = pod.SocketCount;
        facts.Write(reply);
        return Outcome.Done;
    }

    private Outcome UseBus(Operation operation, ITestableBoard board, MessageWriter reply)
    {
        if (board.Bus is not { } bus)
        {
            return Outcome.Invalid;
        }

        if (IsBurningIn())
        {
            return Outcome.NotClaimed;
        }

        if (operation == Operation.SelfTestLines)
        {
            board.FindHeldLines().Write(reply);
            return Outcome.Done;
        }

        bool mayCyclePower = !pod.HasUnflushedWrites;
        BusFindings findings = new BusTest(board, bus, hardware.Clock, hardware.Checksum, heartbeat).Run(mayCyclePower);
        findings.Write(reply);
        if (findings.Power is not (PowerResult.NotTried or PowerResult.Unflushed))
        {
            // To the array that was a power cut, and the chips need their drivers' settings again.
            pod.Mount();
        }

        return Outcome.Done;
    }

    private bool IsBurningIn()
    {
        for (int socket = 0; socket < pod.SocketCount; socket++)
        {
            heartbeat.Beat();
            if (pod.Socket(socket).State == SocketState.Testing)
            {
                return true;
            }
        }

        return false;
    }
}
