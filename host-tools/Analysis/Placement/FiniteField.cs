namespace XorPod.Analysis.Placement;

/// <summary>GF(q) for a small prime power q. An element's digits in base p are the coefficients of a polynomial.</summary>
internal sealed class FiniteField
{
    private readonly int _prime;
    private readonly int[] _powers;
    private readonly int[] _logarithms;

    public FiniteField(int order)
    {
        Order = order;
        _prime = SmallestFactor(order);
        _powers = Enumerable.Range(1, order - 1).Select(PowersOfX).First(powers => powers.Length == order - 1);
        _logarithms = new int[order];
        for (int exponent = 0; exponent < _powers.Length; exponent++)
        {
            _logarithms[_powers[exponent]] = exponent;
        }
    }

    public int Order { get; }

    public static bool Exists(int order) => order >= 2 && IsPowerOf(SmallestFactor(order), order);

    public static bool IsPowerOf(int radix, int number) =>
        number == 1 || (number > 1 && number % radix == 0 && IsPowerOf(radix, number / radix));

    public int Multiply(int one, int other) =>
        one == 0 || other == 0 ? 0 : _powers[(_logarithms[one] + _logarithms[other]) % _powers.Length];

    /// <summary>Adds two elements, or two vectors that are written as numbers in base q.</summary>
    public int Add(int one, int other) =>
        one == 0 || other == 0 ? one + other : ((one + other) % _prime) + (_prime * Add(one / _prime, other / _prime));

    /// <summary>Multiplies a vector that is written as a number in base q.</summary>
    public int Scale(int factor, int vector) =>
        vector == 0 ? 0 : Multiply(factor, vector % Order) + (Order * Scale(factor, vector / Order));

    private static int SmallestFactor(int number) => Enumerable.Range(2, number - 1).First(factor => number % factor == 0);

    /// <summary>
    /// The cycle 1, x, x², ... when the overflowing power of x stands for <paramref name="reduction"/>; empty if it never closes.
    /// </summary>
    private int[] PowersOfX(int reduction)
    {
        List<int> powers = [];
        for (int power = 1; powers.Count < Order - 1;)
        {
            powers.Add(power);
            int overflow = power * _prime / Order;
            power = Enumerable.Repeat(reduction, overflow).Aggregate(power * _prime % Order, Add);
            if (power == 1)
            {
                return [.. powers];
            }
        }

        return [];
    }
}
