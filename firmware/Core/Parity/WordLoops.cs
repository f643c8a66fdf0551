using System;

namespace XorPod.Core.Parity;

/// <summary>
/// The inner loops of the firmware's XOR. The interpreter charges by the instruction, whatever the width, so bytes
/// are turned into 64-bit words once, and each pass serves several arrays for one loop counter. Every loop covers
/// the bytes from <c>start</c> to <c>end</c>, which are words 0 onwards of the word arrays.
/// </summary>
internal static class WordLoops
{
    public const int WordBytes = 8;

    /// <summary>The number of word arrays that <see cref="Fold"/> and <see cref="Store"/> take at once.</summary>
    public const int Terms = 5;

    public static void Load(byte[] source, long[] words, int start, int end)
    {
        for (int at = start, word = 0; at < end; at += WordBytes, word++)
        {
            words[word] = BitConverter.ToInt64(source, at);
        }
    }

    /// <summary>Loads the four cells that are listed from <paramref name="first"/> on.</summary>
    public static void LoadFour(byte[][] cells, long[][] words, int[] list, int first, int start, int end)
    {
        byte[] a = cells[list[first]], b = cells[list[first + 1]], c = cells[list[first + 2]], d = cells[list[first + 3]];
        long[] p = words[list[first]], q = words[list[first + 1]], r = words[list[first + 2]], s = words[list[first + 3]];
        for (int at = start, word = 0; at < end; at += WordBytes, word++)
        {
            p[word] = BitConverter.ToInt64(a, at);
            q[word] = BitConverter.ToInt64(b, at);
            r[word] = BitConverter.ToInt64(c, at);
            s[word] = BitConverter.ToInt64(d, at);
        }
    }

    public static void Add(byte[] source, long[] sum, int start, int end)
    {
        for (int at = start, word = 0; at < end; at += WordBytes, word++)
        {
            sum[word] ^= BitConverter.ToInt64(source, at);
        }
    }

    /// <summary>Adds the four sources from <paramref name="first"/> on.</summary>
    public static void AddFour(byte[][] sources, int first, long[] sum, int start, int end)
    {
        byte[] a = sources[first], b = sources[first + 1], c = sources[first + 2], d = sources[first + 3];
        for (int at = start, word = 0; at < end; at += WordBytes, word++)
        {
            sum[word] ^= BitConverter.ToInt64(a, at) ^ BitConverter.ToInt64(b, at)
                ^ BitConverter.ToInt64(c, at) ^ BitConverter.ToInt64(d, at);
        }
    }

    /// <summary>Sets the sum, which may be among the terms, to their XOR.</summary>
    public static void Fold(long[][] words, int[] terms, long[] sum, int start, int end)
    {
        long[] a = words[terms[0]], b = words[terms[1]], c = words[terms[2]], d = words[terms[3]], e = words[terms[4]];
        for (int word = 0, count = (end - start) / WordBytes; word < count; word++)
        {
            sum[word] = a[word] ^ b[word] ^ c[word] ^ d[word] ^ e[word];
        }
    }

    /// <summary>Writes the XOR of the terms as bytes. GetBytes would be no faster, and would leave garbage.</summary>
    public static void Store(long[][] words, int[] terms, byte[] target, int start, int end)
    {
        long[] a = words[terms[0]], b = words[terms[1]], c = words[terms[2]], d = words[terms[3]], e = words[terms[4]];
        for (int at = start, word = 0; at < end; at += WordBytes, word++)
        {
            long sum = a[word] ^ b[word] ^ c[word] ^ d[word] ^ e[word];
            target[at] = (byte)sum;
            target[at + 1] = (byte)(sum >> 8);
            target[at + 2] = (byte)(sum >> 16);
            target[at + 3] = (byte)(sum >> 24);
            target[at + 4] = (byte)(sum >> 32);
            target[at + 5] = (byte)(sum >> 40);
            target[at + 6] = (byte)(sum >> 48);
            target[at + 7] = (byte)(sum >> 56);
        }
    }
}
