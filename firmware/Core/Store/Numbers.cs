namespace XorPod.Core.Store;

/// <summary>The arithmetic that nanoFramework's class library leaves out.</summary>
internal static class Numbers
{
    public static int Min(int one, int other) => one < other ? one : other;

    public static int Max(int one, int other) => one > other ? one : other;

    public static int DivideUp(int value, int divisor) => (value + divisor - 1) / divisor;

    public static int RoundUp(int value, int unit) => DivideUp(value, unit) * unit;

    public static int[] FirstOf(int[] values, int count)
    {
        var first = new int[count];
        System.Array.Copy(values, first, count);
        return first;
    }

    /// <summary>A well-spread id that is never 0, and differs for each count under one seed.</summary>
    public static int Id(int seed, int count)
    {
        uint mixed = ((uint)seed * 0x9E3779B1u) + (uint)count;
        mixed = (mixed ^ (mixed >> 16)) * 0x85EBCA6Bu;
        mixed = (mixed ^ (mixed >> 13)) * 0xC2B2AE35u;
        mixed ^= mixed >> 16;
        return mixed == 0 ? 1 : (int)mixed;
    }

    /// <summary>Stores a word in the little-endian order in which <c>BitConverter</c> reads it.</summary>
    public static void PutWord(byte[] buffer, int offset, int value)
    {
        buffer[offset] = (byte)value;
        buffer[offset + 1] = (byte)(value >> 8);
        buffer[offset + 2] = (byte)(value >> 16);
        buffer[offset + 3] = (byte)(value >> 24);
    }
}
