namespace XorPod.Simulator.Chips;

/// <summary>
/// A binary BCH code over GF(2^13), which takes 13 check bits for each bit that it can mend: 7 bytes for 4 bits and
/// 13 for 8, as the real parts do. It works on inverted bytes, so that a blank sector is a code word.
/// </summary>
internal sealed class BchCode : ISectorCode
{
    private const int FieldBits = 13;
    private const int Order = (1 << FieldBits) - 1;
    private const int FieldPolynomial = 0x201B;

    private static readonly int[] Power = Powers();
    private static readonly int[] Log = Logs();

    private readonly int _strength;
    private readonly int _checkBits;

    // Remainders are kept at the top of 128 bits, highest power first.
    private readonly UInt128[] _remainderOfByte = new UInt128[256];

    public BchCode(int strength)
    {
        (_strength, _checkBits) = (strength, FieldBits * strength);
        UInt128 generator = Generator(strength) << (128 - _checkBits);
        for (uint value = 0; value < 256; value++)
        {
            UInt128 remainder = (UInt128)value << 120;
            for (int bit = 0; bit < 8; bit++)
            {
                remainder = (remainder << 1) ^ (remainder >> 127 == 1 ? generator : 0);
            }

            _remainderOfByte[value] = remainder;
        }
    }

    public void Seal(ReadOnlySpan<byte> sector, Span<byte> check)
    {
        UInt128 remainder = RemainderOf(sector);
        for (int at = 0; at < check.Length; at++)
        {
            check[at] = (byte)~(remainder >> (120 - (8 * at)));
        }
    }

    public int Correct(Span<byte> sector, Span<byte> check)
    {
        UInt128 difference = RemainderOf(sector);
        for (int at = 0; at < check.Length; at++)
        {
            difference ^= (UInt128)(byte)~check[at] << (120 - (8 * at));
        }

        difference >>= 128 - _checkBits;
        if (difference == 0)
        {
            return 0;
        }

        // The locator has a root for each wrong bit. Fewer roots than its degree mean more wrong bits than the code can place.
        (int[] locator, int errors) = Locator(Syndromes(difference));
        int wordBits = (8 * sector.Length) + _checkBits;
        int[] powers = errors > _strength ? [] : [.. Enumerable.Range(0, wordBits).Where(power => ValueAt(locator, errors, power) == 0)];
        if (powers.Length != errors)
        {
            return ISectorCode.Uncorrectable;
        }

        foreach (int bit in powers.Select(power => wordBits - 1 - power))
        {
            ref byte wrong = ref bit / 8 < sector.Length ? ref sector[bit / 8] : ref check[(bit / 8) - sector.Length];
            wrong ^= (byte)(0x80 >> (bit % 8));
        }

        return errors;
    }

    private static int[] Powers()
    {
        int[] powers = new int[Order];
        for (int power = 0, value = 1; power < Order; power++)
        {
            powers[power] = value;
            value = (value << 1) ^ (value >> (FieldBits - 1) == 1 ? FieldPolynomial : 0);
        }

        return powers;
    }

    private static int[] Logs()
    {
        int[] logs = new int[Order + 1];
        for (int power = 0; power < Order; power++)
        {
            logs[Power[power]] = power;
        }

        return logs;
    }

    private static int TimesPower(int value, int power) => value == 0 ? 0 : Power[(Log[value] + power) % Order];

    /// <summary>The least polynomial that has the first powers and all their conjugates as roots. Bit n is the factor of x^n.</summary>
    private static UInt128 Generator(int strength)
    {
        IEnumerable<int> roots = Enumerable.Range(1, 2 * strength)
            .SelectMany(power => Enumerable.Range(0, FieldBits).Select(doublings => (power << doublings) % Order)).Distinct();
        int[] factors = [1];
        foreach (int root in roots)
        {
            int[] product = [0, .. factors];
            for (int at = 0; at < factors.Length; at++)
            {
                product[at] ^= TimesPower(factors[at], root);
            }

            factors = product;
        }

        return factors.Index().Aggregate(UInt128.Zero, (sum, factor) => sum | ((UInt128)(uint)factor.Item << factor.Index));
    }

    /// <summary>Berlekamp and Massey's shortest recurrence for the syndromes.</summary>
    private static (int[] Factors, int Degree) Locator(int[] syndromes)
    {
        int[] locator = [1, .. new int[syndromes.Length]];
        int[] previous = [.. locator];
        (int degree, int shift, int previousError) = (0, 1, 1);
        for (int step = 0; step < syndromes.Length; step++, shift++)
        {
            int error = 0;
            for (int at = 0; at <= degree; at++)
            {
                error ^= locator[at] == 0 ? 0 : TimesPower(syndromes[step - at], Log[locator[at]]);
            }

            if (error == 0)
            {
                continue;
            }

            int[] before = [.. locator];
            for (int at = shift; at < locator.Length; at++)
            {
                locator[at] ^= TimesPower(previous[at - shift], Order + Log[error] - Log[previousError]);
            }

            if (2 * degree <= step)
            {
                (degree, previous, previousError, shift) = (step + 1 - degree, before, error, 0);
            }
        }

        return (locator, degree);
    }

    /// <summary>The locator's value at the inverse of a power.</summary>
    private static int ValueAt(int[] locator, int degree, int power)
    {
        int sum = 0;
        for (int at = 0; at <= degree; at++)
        {
            sum ^= TimesPower(locator[at], at * (Order - power));
        }

        return sum;
    }

    private int[] Syndromes(UInt128 remainder)
    {
        int[] syndromes = new int[2 * _strength];
        for (int power = 0; power < _checkBits; power++)
        {
            for (int at = 0; at < syndromes.Length && ((remainder >> power) & 1) == 1; at++)
            {
                syndromes[at] ^= Power[(at + 1) * power];
            }
        }

        return syndromes;
    }

    private UInt128 RemainderOf(ReadOnlySpan<byte> sector)
    {
        // Leading blanks add nothing, which makes blank pages free. Two words are much faster than a UInt128 in a debug build.
        int first = sector.IndexOfAnyExcept(Cells.Blank);
        ReadOnlySpan<ulong> table = System.Runtime.InteropServices.MemoryMarshal.Cast<UInt128, ulong>(_remainderOfByte);
        (int upper, int lower) = BitConverter.IsLittleEndian ? (1, 0) : (0, 1);
        (ulong high, ulong low) = (0, 0);
        foreach (byte next in first < 0 ? [] : sector[first..])
        {
            int row = 2 * (byte)((int)(high >> 56) ^ ~next);
            high = ((high << 8) | (low >> 56)) ^ table[row + upper];
            low = (low << 8) ^ table[row + lower];
        }

        return new UInt128(high, low);
    }
}
