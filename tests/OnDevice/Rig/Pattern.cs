using System;
using XorPod.Board;

namespace XorPod.OnDevice;

/// <summary>Bytes that differ for each seed. They are cut from one run of noise, since a loop over bytes is slow.</summary>
internal static class Pattern
{
    private const int MaxBytes = 4128;
    private const int Cuts = 1021;

    private static readonly byte[] Noise = MakeNoise();
    private static readonly NativeChecksum Checksum = new();

    public static byte[] Of(int seed, int count)
    {
        var bytes = new byte[count];
        Array.Copy(Noise, seed % Cuts, bytes, 0, count);
        Array.Copy(BitConverter.GetBytes(seed), bytes, 4);
        return bytes;
    }

    /// <summary>Whether the expected bytes stand at the offset, by their checksum.</summary>
    public static bool Matches(byte[] expected, byte[] actual, int offset = 0) =>
        Checksum.Crc32(expected, 0, expected.Length) == Checksum.Crc32(actual, offset, expected.Length);

    private static byte[] MakeNoise()
    {
        var noise = new byte[MaxBytes + Cuts];
        for (int index = 0, state = 1; index < noise.Length; index++)
        {
            state = (state * 1103515245) + 12345;
            noise[index] = (byte)(state >> 16);
        }

        return noise;
    }
}
