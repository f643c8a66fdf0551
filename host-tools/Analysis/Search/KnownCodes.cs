using System.Numerics;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Search;

/// <summary>
/// Long codes from algebra, as the columns of their check matrices. Any of their columns keep the tolerance, and annealing alone
/// stops well short of their lengths. For tolerance 4 they come from Sidon sets, in which no two pairs have the same sum:
/// adding one member to all the others gives such a code.
/// </summary>
internal static class KnownCodes
{
    private const int LongestOrbit = 16;

    /// <summary>Tolerance 3: the extended Hamming code, the longest, and five columns doubled, which has fewer fatal sets.</summary>
    public static IEnumerable<int[]> AtThree(int stripes)
    {
        int[] all = [.. Enumerable.Range(0, 1 << stripes)];
        yield return [.. all.Where(column => int.IsOddInteger(int.PopCount(column)))];
        yield return [.. all.Where(column => (column & 15) is 1 or 2 or 4 or 8 or 15)];
    }

    /// <summary>Tolerance 4, for 8 to 12 stripes.</summary>
    public static IEnumerable<int[]> AtFour(int stripes, int tries, SplitMix random)
    {
        if (stripes % 2 == 0)
        {
            yield return FromSidonSet(UnitCircle(stripes));
        }

        if (stripes == 11)
        {
            yield return FromSidonSet(HalfOfAGraph());
        }

        if (stripes is 9 or 10)
        {
            yield return FromSidonSet(LargestUnionOfOrbits(stripes, tries, random));
        }
    }

    private static int[] FromSidonSet(int[] set) => [.. set[..^1].Select(member => member ^ set[^1])];

    /// <summary>Zetterberg's code: the roots of x^(q+1) = 1 in GF(q²). Zero joins them unless three sum to it.</summary>
    private static int[] UnitCircle(int bits)
    {
        int order = (1 << (bits / 2)) + 1;
        int[] circle = [.. Enumerable.Range(1, (1 << bits) - 1).Where(x => Power(x, order, bits) == 1)];
        return order % 3 == 0 ? circle : [.. circle, 0];
    }

    /// <summary>
    /// The graph of an almost perfect nonlinear function on 6 bits is a Sidon set of 64 in 12 bits. For Dillon's function below,
    /// with the right coefficient, one hyperplane holds 48 of them, and that saves a bit.
    /// </summary>
    private static int[] HalfOfAGraph()
    {
        const int Bits = 6;
        IEnumerable<int[]> halves =
            from u in Enumerable.Range(2, (1 << Bits) - 2)
            let graph = Enumerable.Range(0, 1 << Bits).Select(x => x | (Function(x, u) << Bits)).ToArray()
            where IsSidonSet(graph)
            from normal in Enumerable.Range(1, (1 << (2 * Bits)) - 1)
            from side in graph.GroupBy(point => int.PopCount(point & normal) % 2)
            select side.Select(point => WithoutBit(point, BitOperations.Log2((uint)normal))).ToArray();
        return halves.First(half => half.Length == 48);

        static int Function(int x, int u) => Term(x, 3, u, 0) ^ Term(x, 5, u, 11) ^ Term(x, 9, u, 13)
            ^ Term(x, 17, u, 0) ^ Term(x, 33, u, 11) ^ Term(x, 48, u, 0);

        static int Term(int x, int ofX, int u, int ofU) => Times(Power(x, ofX, Bits), Power(u, ofU, Bits), Bits);

        static int WithoutBit(int point, int bit) => (point & ((1 << bit) - 1)) | (point >> (bit + 1) << bit);
    }

    /// <summary>Greedy unions of the orbits of random linear maps. The longest codes of these sizes have such a symmetry.</summary>
    private static int[] LargestUnionOfOrbits(int bits, int tries, SplitMix random)
    {
        const int TriesPerMap = 100;
        int[] best = [];
        for (int maps = 0; maps < tries / TriesPerMap; maps++)
        {
            int[][] orbits = OrbitsOfRandomMap(bits, ref random);
            int[] order = [.. Enumerable.Range(0, orbits.Length)];
            for (int attempt = 0; attempt < TriesPerMap; attempt++)
            {
                var set = new SidonSet(bits);
                foreach (int index in random.Draw(order, order.Length))
                {
                    set.TryAdd(orbits[index]);
                }

                best = set.Members.Count > best.Length ? [.. set.Members] : best;
            }
        }

        return best;
    }

    /// <summary>The map is made of shift registers with random feedback, and is drawn again until its orbits are short.</summary>
    private static int[][] OrbitsOfRandomMap(int bits, ref SplitMix random)
    {
        while (true)
        {
            int[] images = [.. Enumerable.Range(0, bits).Select(bit => 2 << bit)];
            for (int low = 0, length; low < bits; low += length)
            {
                length = 1 + random.Below(bits - low);
                images[low + length - 1] = (random.Below(1 << length) | 1) << low;
            }

            if (Enumerable.Range(0, bits).All(bit => OrbitOf(1 << bit, images).Count <= LongestOrbit))
            {
                return [.. Enumerable.Range(0, 1 << bits).Select(point => OrbitOf(point, images))
                    .Where(orbit => orbit.Count <= LongestOrbit && orbit[0] == orbit.Min())
                    .Select(orbit => orbit.ToArray())];
            }
        }
    }

    private static List<int> OrbitOf(int point, int[] images)
    {
        List<int> orbit = [point];
        while (orbit.Count <= LongestOrbit)
        {
            int next = 0;
            for (int bit = 0; bit < images.Length; bit++)
            {
                next ^= ((orbit[^1] >> bit) & 1) * images[bit];
            }

            if (next == point)
            {
                break;
            }

            orbit.Add(next);
        }

        return orbit;
    }

    private static bool IsSidonSet(int[] points) => new SidonSet(BitOperations.Log2((uint)points.Max()) + 1).TryAdd(points);

    private static int Power(int x, int exponent, int bits) =>
        Enumerable.Repeat(x, exponent).Aggregate(1, (product, factor) => Times(product, factor, bits));

    private static int Times(int x, int y, int bits)
    {
        int irreducible = bits switch { 6 => 0x43, 8 => 0x11D, 10 => 0x409, _ => 0x1053 };
        int product = 0;
        for (; y != 0; y >>= 1)
        {
            product ^= (y & 1) * x;
            x = (x << 1) ^ ((x >> (bits - 1)) * irreducible);
        }

        return product;
    }

    private sealed class SidonSet(int bits)
    {
        private readonly bool[] _isSum = new bool[1 << bits];
        private readonly List<int> _sums = [];

        public List<int> Members { get; } = [];

        /// <summary>Adds all of the points or none.</summary>
        public bool TryAdd(int[] points)
        {
            (int members, int sums) = (Members.Count, _sums.Count);
            foreach (int point in points)
            {
                if (!TryAdd(point))
                {
                    Members.RemoveRange(members, Members.Count - members);
                    for (; _sums.Count > sums; _sums.RemoveAt(_sums.Count - 1))
                    {
                        _isSum[_sums[^1]] = false;
                    }

                    return false;
                }
            }

            return true;
        }

        private bool TryAdd(int point)
        {
            foreach (int member in Members)
            {
                if (_isSum[member ^ point])
                {
                    return false;
                }
            }

            foreach (int member in Members)
            {
                _isSum[member ^ point] = true;
                _sums.Add(member ^ point);
            }

            Members.Add(point);
            return true;
        }
    }
}
