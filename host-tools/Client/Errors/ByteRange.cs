namespace XorPod.Client;

/// <summary>A run of bytes in the volume.</summary>
/// <param name="OffsetBytes">Where it starts.</param>
/// <param name="LengthBytes">How long it is.</param>
public readonly record struct ByteRange(long OffsetBytes, long LengthBytes)
{
    private const int RangesShown = 8;

    /// <summary>The first and the last byte, such as <c>4096-8191</c>.</summary>
    public override string ToString() => $"{OffsetBytes}-{OffsetBytes + LengthBytes - 1}";

    /// <summary>Adds the range to a rising list, joining it to the last one if they touch.</summary>
    internal void AppendTo(List<ByteRange> ranges)
    {
        if (ranges is [.., var last] && last.OffsetBytes + last.LengthBytes == OffsetBytes)
        {
            ranges[^1] = last with { LengthBytes = last.LengthBytes + LengthBytes };
        }
        else
        {
            ranges.Add(this);
        }
    }

    internal static string Describe(IReadOnlyList<ByteRange> ranges) =>
        string.Join(", ", ranges.Take(RangesShown)) + (ranges.Count > RangesShown ? $" and {ranges.Count - RangesShown} more" : "");
}
