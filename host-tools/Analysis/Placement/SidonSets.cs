namespace XorPod.Analysis.Placement;

/// <summary>The algebraic sets with distinct differences, which are denser than any that a search finds in reasonable time.</summary>
internal static class SidonSets
{
    private const int OrdersTried = 4;

    /// <summary>Runs of <paramref name="marks"/> neighbours from every multiple of the nearby sets, each starting at 0.</summary>
    public static int[][] Rulers(int marks) =>
    [
        .. Enumerable.Range(marks - 1, marks + 16).Where(FiniteField.Exists).Take(OrdersTried)
            .SelectMany(OfOrder).Where(set => set.Marks.Length >= marks)
            .SelectMany(set => Runs(set.Marks, set.Modulus, marks)),
    ];

    private static IEnumerable<(int[] Marks, int Modulus)> OfOrder(int q)
    {
        var field = new FiniteField(q);
        int plane = (q * q) + q + 1;
        int[] cubic = LongestRecurrence(field, 3);
        int[] singer = [.. Enumerable.Range(0, plane).Where(index => cubic[index] == 0)];
        yield return (singer, plane);

        int[] quadratic = LongestRecurrence(field, 2);
        int[] bose = [.. Enumerable.Range(0, quadratic.Length).Where(index => quadratic[index] == 1)];
        yield return (bose, quadratic.Length);

        if (Enumerable.Range(2, q - 2).All(factor => q % factor != 0))
        {
            int[] powers = LongestRecurrence(field, 1);
            int[] ruzsa = [.. powers.Select((power, exponent) => ((q * exponent) + ((q - 1) * power)) % (q * (q - 1)))];
            yield return (ruzsa, q * (q - 1));
        }
    }

    /// <summary>One period of a linear recurrence that passes through every state but zero.</summary>
    private static int[] LongestRecurrence(FiniteField field, int degree)
    {
        int q = field.Order;
        int states = (int)Math.Pow(q, degree);
        for (int taps = states / q; ; taps++)
        {
            List<int> terms = [];
            int state = 1;
            do
            {
                terms.Add(state % q);
                int next = 0;
                for (int place = 1; place < states; place *= q)
                {
                    next = field.Add(next, field.Multiply(taps / place % q, state / place % q));
                }

                state = (state * q % states) + next;
            }
            while (state != 1);

            if (terms.Count == states - 1)
            {
                return [.. terms];
            }
        }
    }

    private static IEnumerable<int[]> Runs(int[] set, int modulus, int marks)
    {
        // The upper multipliers only mirror the lower ones.
        foreach (int multiplier in Enumerable.Range(1, modulus / 2)
            .Where(factor => MathNet.Numerics.Euclid.GreatestCommonDivisor(factor, modulus) == 1))
        {
            int[] ring = [.. set.Select(mark => mark * multiplier % modulus).Order()];
            for (int first = 0; first < ring.Length; first++)
            {
                yield return [.. Enumerable.Range(first, marks)
                    .Select(index => (ring[index % ring.Length] - ring[first] + modulus) % modulus)];
            }
        }
    }
}
