using System.Numerics;
using XorPod.Core.BurnIn;

namespace XorPod.Client.BurnIn;

/// <summary>Names a defect from the bytes of a chunk that failed.</summary>
internal sealed class DefectFinder(Bench bench, int socket, ChipArea area)
{
    private const int MostStuckBits = 4;
    private const int Sockets = 256;
    private const byte Blank = 0xFF;

    private readonly Pattern _pattern = new(new byte[Math.Max(Pattern.PlainChunkBytes, area.ChunkBytes)]);

    public Finding Explain(Job job) => job.Fault switch
    {
        TestFault.Silent => new Finding(Defect.Silent),
        TestFault.TimedOut => new Finding(Defect.TimedOut, job.Address, (int)job.Action),
        TestFault.Mismatch => ExplainMismatch(job),
        _ => new Finding(Defect.ReportsFailure, job.Address, (int)job.Action),
    };

    /// <summary>Whether the failed chunk holds nothing at all: all ones, or all zeros.</summary>
    public bool IsVoid(Job job) => Read(job.Address) is [Blank or 0, ..] bytes && !bytes.AsSpan().ContainsAnyExcept(bytes[0]);

    /// <summary>Whether one address shows the tag that was written to another.</summary>
    public bool ShowsTag(int address, int key, int writtenAddress) =>
        bench.Read(socket, address, Pattern.TagBytes) is { } tag
            && tag.AsSpan().SequenceEqual(Due(key, socket, writtenAddress).AsSpan(0, Pattern.TagBytes));

    /// <summary>
    /// The socket whose write landed here too, if that is all that is wrong. All chips get the same bytes but for the tag.
    /// </summary>
    public int? StrayWriter(Job job)
    {
        byte[] due = Due(job.Key, socket, job.Address);
        if (job.Key == Pattern.BlankKey || Read(job.Address) is not { } read || WrongOffsets(read, due) is not [_, .., < Pattern.TagBytes])
        {
            return null;
        }

        return Enumerable.Range(0, Sockets).Cast<int?>().FirstOrDefault(other =>
            Due(job.Key, other!.Value, job.Address).Take(Pattern.TagBytes).Index()
                .All(stray => read[stray.Index] == (area.Part.NeedsErase ? stray.Item & due[stray.Index] : stray.Item)));
    }

    /// <summary>Measures the wrap at an address that shows another's tag, which may be several wraps away.</summary>
    public Finding Wrap(int address, int key, int tagAddress)
    {
        int distance = Math.Abs(tagAddress - address);
        int wrapBytes = Enumerable.Range(1, distance / area.UnitBytes)
            .Select(units => units * area.UnitBytes)
            .FirstOrDefault(
                step => distance % step == 0 && address + step < area.Part.SizeBytes && ShowsTag(address + step, key, tagAddress),
                distance);
        return new Finding(Defect.AddressWrap, address, wrapBytes);
    }

    private static int[] WrongOffsets(byte[] read, byte[] due) =>
        [.. Enumerable.Range(0, read.Length).Where(offset => read[offset] != due[offset])];

    private Finding ExplainMismatch(Job job)
    {
        if (Read(job.Address) is not { } read || Read(job.Address) is not { } again)
        {
            return new Finding(Defect.Silent);
        }

        byte[] due = Due(job.Key, socket, job.Address);
        int[] wrong = WrongOffsets(read, due);
        if (wrong.Length == 0 || !read.AsSpan().SequenceEqual(again))
        {
            return new Finding(Defect.UnsteadyReads, job.Address);
        }

        int address = job.Address + wrong[0];
        int tagAddress = BitConverter.ToInt32(read, Pattern.TagAddressAt) ^ -(job.Key & 1);
        if (wrong.Sum(offset => BitOperations.PopCount((uint)(read[offset] ^ due[offset]))) <= MostStuckBits || wrong.Length == 1)
        {
            return new Finding(Defect.StuckBit, address, (due[wrong[0]] << 8) | read[wrong[0]]);
        }

        if (job.Key == Pattern.BlankKey)
        {
            return new Finding(Defect.EraseFails, address);
        }

        if (tagAddress != job.Address && ShowsTag(job.Address, job.Key, tagAddress))
        {
            return Wrap(job.Address, job.Key, tagAddress);
        }

        return wrong.All(offset => read[offset] == Blank)
            ? new Finding(Defect.LostWrite, address)
            : new Finding(Defect.WrongData, address, wrong.Length);
    }

    private byte[]? Read(int address) => bench.Read(socket, address, area.ChunkBytes);

    private byte[] Due(int key, int taggedSocket, int address)
    {
        _pattern.Choose(key);
        _pattern.Tag(taggedSocket, address);
        return _pattern.Buffer[..area.ChunkBytes];
    }
}
