namespace XorPod.Client.Recovery;

/// <summary>What went into an image. Lost ranges are zeros in it.</summary>
internal sealed record ImageSummary(long SizeBytes, long RecoveredBytes, IReadOnlyList<ByteRange> LostRanges)
{
    public long LostBytes => LostRanges.Sum(range => range.LengthBytes);
}

/// <summary>Copies a whole volume to a stream.</summary>
/// <param name="leavesHoles">Whether the stream is an empty file, in which bytes that are skipped read as zeros and take no room.</param>
internal sealed class ImageWriter(Stream output, bool leavesHoles)
{
    private readonly byte[] _zeros = new byte[64 * 1024];
    private long _position;

    /// <param name="report">Told of the share done.</param>
    public ImageSummary Write(DumpedArray array, Action<double> report)
    {
        (long sizeBytes, int usedBlocks) = ((long)array.SizeBlocks * PodClient.BlockBytes, array.UsedBlocks().Count());
        var buffer = new byte[PodClient.BlockBytes];
        List<ByteRange> lostRanges = [];
        long recoveredBytes = 0;
        foreach ((int done, int block) in array.UsedBlocks().Index())
        {
            long offset = (long)block * buffer.Length;
            if (array.Read(block, buffer))
            {
                Put(offset, buffer);
                recoveredBytes += buffer.Length;
            }
            else
            {
                new ByteRange(offset, buffer.Length).AppendTo(lostRanges);
            }

            report((done + 1.0) / usedBlocks);
        }

        SkipTo(sizeBytes);
        if (leavesHoles)
        {
            output.SetLength(sizeBytes);
        }

        output.Flush();
        return new ImageSummary(sizeBytes, recoveredBytes, lostRanges);
    }

    private void Put(long offset, ReadOnlySpan<byte> block)
    {
        if (block.ContainsAnyExcept((byte)0))
        {
            SkipTo(offset);
            output.Write(block);
            _position += block.Length;
        }
    }

    private void SkipTo(long offset)
    {
        if (leavesHoles && offset > _position)
        {
            output.Position = _position = offset;
        }

        for (int count; (count = (int)Math.Min(_zeros.Length, offset - _position)) > 0; _position += count)
        {
            output.Write(_zeros, 0, count);
        }
    }
}
