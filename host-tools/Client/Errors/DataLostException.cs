using XorPod.Core;

namespace XorPod.Client;

/// <summary>Some of the bytes cannot be recovered from the chips that are present.</summary>
/// <param name="ranges">The lost bytes, in rising order.</param>
public sealed class DataLostException(IReadOnlyList<ByteRange> ranges) : PodRefusedException(
    Outcome.DataLost,
    $"Bytes {ByteRange.Describe(ranges)} are lost. Put back any missing chips, or write those blocks again from a backup.")
{
    /// <summary>The lost bytes, in rising order.</summary>
    public IReadOnlyList<ByteRange> Ranges { get; } = ranges;
}
