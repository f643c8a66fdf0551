using System.Text.RegularExpressions;

namespace XorPod.Cli.Sim;

/// <summary>How a dump writes its bytes: as words of so many bytes, lowest first, in a radix.</summary>
internal sealed partial record DumpNotation(int Radix, int WordBytes)
{
    /// <summary>Hex digits in the bytes' own order, in runs of any length.</summary>
    public static readonly DumpNotation Bytes = new(16, 1);

    /// <summary>What hexdump and od can print of unsigned numbers. No two write the SFDP signature alike.</summary>
    public static readonly DumpNotation[] All =
        [.. from radix in (int[])[16, 8, 10] from bytes in (int[])[1, 2, 4, 8] select new DumpNotation(radix, bytes)];

    private string Name => (Radix, WordBytes) switch
    {
        (16, 1) => "hex bytes",
        (16, _) => $"a hex word of {WordBytes} bytes",
        (8, _) => $"an octal number of {8 * WordBytes} bits",
        _ => $"a decimal number of {8 * WordBytes} bits",
    };

    /// <summary>Null unless the text is a number in the radix.</summary>
    public static ulong? Number(string text, int radix)
    {
        UInt128 value = 0;
        foreach (char letter in text)
        {
            int digit = "0123456789abcdef".IndexOf(letter, StringComparison.OrdinalIgnoreCase);
            value = (value * (uint)radix) + (uint)digit;
            if (digit < 0 || digit >= radix || value > ulong.MaxValue)
            {
                return null;
            }
        }

        return text.Length > 0 ? (ulong)value : null;
    }

    public bool BeginsWithSignature(IEnumerable<string> words) =>
        words.Take(4).Select(TryRead).TakeWhile(bytes => bytes is not null).SelectMany(bytes => bytes!).Take(4)
            .SequenceEqual("SFDP"u8.ToArray());

    public byte[] Read(string word) => TryRead(word) ?? throw new FormatException($"'{word[..Math.Min(word.Length, 24)]}' is not {Name}.");

    private byte[]? TryRead(string word)
    {
        string digits = Radix == 16 && word.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? word[2..] : word;
        if (this == Bytes)
        {
            return HexPairs().IsMatch(digits) ? Convert.FromHexString(digits) : null;
        }

        // Only decimal numbers are printed without their leading zeros. A short word would otherwise be one that was cut.
        int width = Radix == 16 ? 2 * WordBytes : ((8 * WordBytes) + 2) / 3;
        if ((Radix != 10 && digits.Length != width) || Number(digits, Radix) is not { } value || (UInt128)value >> (8 * WordBytes) != 0)
        {
            return null;
        }

        return [.. Enumerable.Range(0, WordBytes).Select(index => (byte)(value >> (8 * index)))];
    }

    [GeneratedRegex("^(?:[0-9a-fA-F]{2})+$")]
    private static partial Regex HexPairs();
}
