using XorPod.Core.Chips;
using XorPod.Simulator;

namespace XorPod.Board.Tests;

/// <summary>A probed chip, with calls that wait for their operation as the store would.</summary>
internal sealed class ChipWork(SimulatedBoard board, int socket = 0)
{
    public IChip Chip { get; } =
        board.Sockets.Probe(socket) ?? throw new InvalidOperationException(board.Sockets.Refusal(socket) ?? "empty");

    public ChipPart Part => Chip.Part;

    public static byte[] Pattern(int count, int seed = 1)
    {
        byte[] bytes = new byte[count];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public static byte[] Blank(int count) => [.. Enumerable.Repeat((byte)0xFF, count)];

    public ChipResult Await(int limitMicroseconds)
    {
        long deadline = board.Clock.NowMicroseconds + limitMicroseconds;
        ChipResult result;
        while ((result = Chip.Poll()) == ChipResult.Busy && board.Clock.NowMicroseconds < deadline)
        {
            board.Clock.Wait(limitMicroseconds / 500);
        }

        return result;
    }

    public ChipResult Program(int address, byte[] bytes)
    {
        ChipResult result = ChipResult.Done;
        for (int done = 0; done < bytes.Length && result == ChipResult.Done; result = Await(Part.ProgramLimitMicroseconds))
        {
            done += Chip.StartProgram(address + done, bytes, done, bytes.Length - done);
        }

        return result;
    }

    public ChipResult Erase(int address, int count)
    {
        ChipResult result = ChipResult.Done;
        for (int done = 0; done < count && result == ChipResult.Done; result = Await(Part.EraseLimitMicroseconds))
        {
            done += Chip.StartErase(address + done, count - done);
        }

        return result;
    }

    public byte[] Read(int address, int count)
    {
        byte[] bytes = new byte[count];
        for (int done = 0; done < count; done += 8192)
        {
            Assert.NotEqual(ChipResult.Silent, Chip.Read(address + done, bytes, done, Math.Min(8192, count - done)));
        }

        return bytes;
    }

    public ChipResult TryRead(int address, int count = 16) => Chip.Read(address, new byte[count], 0, count);

    /// <summary>Writes both ends of the chip twice over, and checks that neither disturbs the other or its neighbours.</summary>
    public void AssertWorksToItsLastByte()
    {
        int span = Math.Max(Part.EraseBytes, Math.Min(Part.SizeBytes / 4, 128 << 10));
        int[] starts = [0, span, Part.SizeBytes - (2 * span), Part.SizeBytes - span];
        foreach (int start in starts)
        {
            Assert.Equal(ChipResult.Done, Program(start, Pattern(span, start)));
        }

        foreach (int start in (int[])[starts[0], starts[3]])
        {
            Assert.Equal(ChipResult.Done, Part.NeedsErase ? Erase(start, span) : ChipResult.Done);
            Assert.Equal(ChipResult.Done, Program(start, Pattern(span, start + 1)));
        }

        Assert.All(starts, (start, index) =>
            Assert.True(Pattern(span, index is 0 or 3 ? start + 1 : start).AsSpan().SequenceEqual(Read(start, span))));
    }
}
