using XorPod.Client.Link;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

public sealed class FramingTests
{
    private readonly QueueLink _link = new();
    private readonly ManualClock _clock = new();
    private readonly FrameReader _reader;

    public FramingTests() => _reader = new FrameReader(_link, _clock, new HostChecksum());

    [Fact]
    public void A_frame_has_the_bytes_of_the_example_in_the_docs()
    {
        var writer = new FrameWriter(_link, new HostChecksum(), 4);
        writer.Begin().WriteInt32(5);
        writer.Send((int)Operation.Read, 0x12345679, 2);

        Assert.Equal("D758010379563412020004002E2F9A16709CC7FB05000000", Convert.ToHexString(Assert.Single(_link.Sent)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(4160)]
    public void A_frame_may_arrive_a_byte_at_a_time(int payloadBytes)
    {
        var frame = new RawFrame(0x20, -3, 65535, new Random(1).Bytes(payloadBytes));
        foreach (byte next in frame.ToBytes())
        {
            Assert.False(_reader.Poll());
            _link.Deliver([next]);
            _clock.Wait(FrameReader.StallMicroseconds - 1);
        }

        Assert.Equal([frame.ToBytes()], Drain());
    }

    [Fact]
    public void A_payload_over_the_limit_is_skipped()
    {
        byte[] next = Numbered(2, 8);
        _link.Deliver([.. Numbered(1, 4161), .. next]);

        Assert.Equal([next], Drain());
    }

    [Fact]
    public void Any_flipped_bit_costs_its_own_frame_and_no_other()
    {
        byte[] next = Numbered(2, 40);
        for (int bit = 0; bit < 8 * next.Length; bit++)
        {
            byte[] damaged = Numbered(1, 40);
            damaged[bit / 8] ^= (byte)(1 << (bit % 8));
            _link.Deliver([.. damaged, .. next]);

            Assert.Equal([next], Drain());
        }
    }

    [Fact]
    public void A_frame_cut_short_anywhere_does_not_swallow_the_next()
    {
        (byte[] cut, byte[] next) = (Numbered(1, 100), Numbered(2, 4));
        for (int length = 0; length < cut.Length; length++)
        {
            _link.Deliver([.. cut[..length], .. next]);

            Assert.Equal([next], Drain());
        }
    }

    [Fact]
    public void A_header_does_not_pass_with_the_payload_of_another_frame()
    {
        _link.Deliver([.. Numbered(1, 64)[..20], .. Numbered(2, 64)[20..]]);

        Assert.Empty(Drain());
    }

    [Fact]
    public void A_flood_of_noise_is_taken_in_bounded_steps()
    {
        _link.Deliver([.. Enumerable.Repeat(Frame.FirstMagic, 100_000)]);

        Assert.False(_reader.Poll());
        Assert.InRange(100_000 - _link.WaitingBytes, 1, 2 * Frame.MaxBytes);
    }

    [Fact]
    public void Fuzzed_streams_yield_every_intact_frame_and_nothing_else_without_allocating()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            byte[][] frames = [.. Enumerable.Range(0, 20)
                .Select(number => Numbered(number, random.Next(4) == 0 ? random.Next(4161) : random.Next(30)))];
            byte[][] onTheLine = [.. frames.Select(frame => random.Next(2) == 0 ? random.Damage(frame) : frame)];
            byte[] stream = [.. onTheLine.SelectMany(bytes => bytes)];
            Array.ForEach([.. stream.Chunk(1 + random.Next(600))], _link.Deliver);

            List<byte[]> found = Drain();

            Assert.True(found.TrueForAll(frame => frame.SequenceEqual(frames[frame[8]])), $"Seed {seed} gave a frame that was never sent.");
            int[] intact = [.. Enumerable.Range(0, frames.Length).Where(number => onTheLine[number] == frames[number])];

            // A frame that lacks only its last byte is whole again if the next begins with that byte, and takes it.
            IEnumerable<int> robbed = intact.Where(number => number > 0 && frames[number - 1][^1] == Frame.FirstMagic);
            Assert.True(!intact.Except(robbed).Except(found.Select(frame => (int)frame[8])).Any(), $"Seed {seed} lost an intact frame.");
        }
    }

    private static byte[] Numbered(int number, int payloadBytes) =>
        new RawFrame(0x20, 9, number, new Random(number).Bytes(payloadBytes)).ToBytes();

    /// <summary>Every frame until the line has been quiet for long enough to give up a part of one.</summary>
    private List<byte[]> Drain()
    {
        List<byte[]> frames = [];
        for (int quietPolls = 0, polls = 0; quietPolls < 2; polls++)
        {
            Assert.True(polls < 1000, "The reader makes no headway.");
            long allocatedBytes = GC.GetAllocatedBytesForCurrentThread();
            bool arrived = _reader.Poll();
            Assert.Equal(allocatedBytes, GC.GetAllocatedBytesForCurrentThread());
            if (arrived)
            {
                int length = _reader.Payload.RemainingBytes;
                byte[] payload = _reader.Payload.Buffer.AsSpan(_reader.Payload.Take(length), length).ToArray();
                frames.Add(new RawFrame(_reader.Type, _reader.Session, _reader.Sequence, payload).ToBytes());
            }
            else if (_reader.IsDrained)
            {
                quietPolls++;
                _clock.Wait(FrameReader.StallMicroseconds);
            }
        }

        return frames;
    }
}
