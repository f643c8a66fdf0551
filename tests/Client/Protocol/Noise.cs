namespace XorPod.Client.Tests.Protocol;

/// <summary>What a serial line does to bytes.</summary>
internal static class Noise
{
    public static byte[] Bytes(this Random random, int count)
    {
        var bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    /// <summary>Damages a frame in one way, half of the time in its header.</summary>
    public static byte[] Damage(this Random random, byte[] frame)
    {
        int at = random.Next(random.Next(2) == 0 ? 20 : frame.Length);
        return random.Next(7) switch
        {
            0 => [],
            1 => [.. frame, .. frame],
            2 => frame[..at],
            3 => [.. frame[..at], .. frame[(at + 1)..]],
            4 => [.. frame[..(at + 1)], .. frame[at..]],
            5 => [.. frame[..at], (byte)(frame[at] ^ (1 << random.Next(8))), .. frame[(at + 1)..]],
            _ => [.. random.Bytes(random.Next(200)), .. frame],
        };
    }
}
