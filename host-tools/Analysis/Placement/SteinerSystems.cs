namespace XorPod.Analysis.Placement;

/// <summary>O-SODP: stripesets in which every two devices meet exactly once.</summary>
internal static class SteinerSystems
{
    /// <summary>Whether the counts of stripesets, in all and for each device, come out whole and large enough.</summary>
    public static bool CountsAllow(int devices, int width) =>
        devices == width
        || ((devices - 1) % (width - 1) == 0 && devices * (devices - 1) % (width * (width - 1)) == 0 && devices > width * (width - 1));

    public static bool CanBuild(int devices, int width) =>
        CountsAllow(devices, width) && (devices == width || width <= 3 || IsAffine(devices, width) || IsProjective(devices, width));

    public static int[][] Build(int devices, int width)
    {
        IEnumerable<int[]> lines =
            devices == width || width == 2 ? Subsets.All(devices, width)
            : IsAffine(devices, width) ? AffineLines(new FiniteField(width), devices).Select(line => line.Points)
            : IsProjective(devices, width) ? ProjectiveLines(new FiniteField(width - 1), devices)
            : Triples(devices);
        return [.. lines];
    }

    private static bool IsAffine(int devices, int width) => FiniteField.Exists(width) && FiniteField.IsPowerOf(width, devices);

    private static bool IsProjective(int devices, int width) =>
        FiniteField.Exists(width - 1) && FiniteField.IsPowerOf(width - 1, (devices * (width - 2)) + 1);

    /// <summary>Every line of the space, with the number of its direction. A direction is a vector whose leading digit is 1.</summary>
    private static IEnumerable<(int Direction, int[] Points)> AffineLines(FiniteField field, int points)
    {
        int direction = 0;
        for (int leading = 1; leading < points; leading *= field.Order)
        {
            for (int vector = leading; vector < 2 * leading; vector++, direction++)
            {
                // Each line crosses the hyperplane where that digit is 0 exactly once.
                foreach (int start in Enumerable.Range(0, points).Where(point => point / leading % field.Order == 0))
                {
                    yield return (
                        direction,
                        [.. Enumerable.Range(0, field.Order).Select(step => field.Add(start, field.Scale(step, vector)))]);
                }
            }
        }
    }

    /// <summary>A projective space is an affine one whose parallel lines meet in the projective space of one dimension less.</summary>
    private static IEnumerable<int[]> ProjectiveLines(FiniteField field, int points)
    {
        for (int atInfinity = 1, affine = field.Order; atInfinity < points; atInfinity += affine, affine *= field.Order)
        {
            foreach ((int direction, int[] line) in AffineLines(field, affine))
            {
                yield return [direction, .. line.Select(point => atInfinity + point)];
            }
        }
    }

    /// <summary>Bose's construction for 6n+3 devices and Skolem's for 6n+1: three layers, joined by a commutative quasigroup.</summary>
    private static IEnumerable<int[]> Triples(int devices)
    {
        int size = devices / 3;
        int Halve(int sum) => (sum % size / 2) + (sum % size % 2 * ((size + 1) / 2));
        int At(int point, int layer) => point + (layer % 3 * size);

        for (int point = 0; point < size; point++)
        {
            bool idempotent = Halve(2 * point) == point;
            if (idempotent)
            {
                yield return [At(point, 0), At(point, 1), At(point, 2)];
            }

            for (int layer = 0; layer < 3; layer++)
            {
                if (!idempotent)
                {
                    yield return [devices - 1, At(point, layer), At(Halve(2 * point), layer + 1)];
                }

                for (int other = 0; other < point; other++)
                {
                    yield return [At(other, layer), At(point, layer), At(Halve(point + other), layer + 1)];
                }
            }
        }
    }
}
