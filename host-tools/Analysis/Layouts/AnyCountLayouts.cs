using System.Globalization;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>
/// The families <c>flat:N</c> and <c>dense:N</c>, which exist for every number of devices in their range. Their forms are what
/// <c>xorpod layout search</c> found, kept in AnyCountLayouts.txt. A SPEC names the same layout for good, so no line there may change.
/// </summary>
internal static class AnyCountLayouts
{
    public const int MinFlatDevices = 8;
    public const int MaxFlatDevices = 256;
    public const int MinDenseDevices = 12;
    public const int MaxDenseDevices = 64;

    private static readonly Lazy<string[]> Lines = new(ReadLines);

    public static LayoutForms Flat(int devices) => Flat($"flat:{devices}", Shipped($"flat:{devices}", tolerance: 3));

    public static LayoutForms Flat(string name, ColumnTable three) =>
        new(name, 2, NearlyCompleteGraph(three.Devices).ToLayout(), 3, three.ToLayout());

    public static LayoutForms Dense(int devices) =>
        Dense($"dense:{devices}", Shipped($"dense:{devices}", tolerance: 3), Shipped($"dense:{devices}", tolerance: 4));

    public static LayoutForms Dense(string name, ColumnTable three, ColumnTable four) => new(name, 3, three.ToLayout(), 4, four.ToLayout());

    /// <summary>The fewest parities that give every data device a pair of stripes of its own.</summary>
    public static int FlatParitiesAtTwo(int devices) => Enumerable.Range(1, devices).First(count => count * (count + 1) / 2 >= devices);

    public static int FlatParitiesAtThree(int devices) => FlatParitiesAtTwo(devices) * 3 / 2;

    /// <summary>A form as a line of AnyCountLayouts.txt.</summary>
    public static string LineOf(string family, int tolerance, ColumnTable form) =>
        $"{KeyOf($"{family}:{form.Devices}", tolerance)}{form.ToLetters()}";

    private static string KeyOf(string name, int tolerance) => string.Create(CultureInfo.InvariantCulture, $"{name} {tolerance} ");

    private static ColumnTable Shipped(string name, int tolerance)
    {
        string key = KeyOf(name, tolerance);
        return ColumnTable.FromLetters(Lines.Value.Single(line => line.StartsWith(key, StringComparison.Ordinal))[key.Length..]);
    }

    private static string[] ReadLines()
    {
        using var reader = new StreamReader(typeof(AnyCountLayouts).Assembly.GetManifestResourceStream("AnyCountLayouts.txt")!);
        return reader.ReadToEnd().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>
    /// The stripes are the vertices and the data devices the edges. Each triangle is a fatal set of three, so the edges that
    /// are left out should break as many as they can: they lie apart, and where they are too many for that, they form triangles.
    /// </summary>
    private static ColumnTable NearlyCompleteGraph(int devices)
    {
        int vertices = FlatParitiesAtTwo(devices);
        int missing = (vertices * (vertices + 1) / 2) - devices;
        int inTriangles = Math.Max(0, (2 * missing) - vertices) / 3 * 3;
        IEnumerable<ulong> triangles = Enumerable.Range(0, inTriangles).Select(one => Edge(one, (one / 3 * 3) + ((one + 1) % 3)));
        IEnumerable<ulong> path = Enumerable.Range(inTriangles, vertices - inTriangles - 1)
            .OrderBy(one => (one - inTriangles) % 2)
            .ThenByDescending(one => one)
            .Select(one => Edge(one, one + 1));
        IEnumerable<ulong> all = Enumerable.Range(0, vertices).SelectMany(one => Enumerable.Range(one + 1, vertices - one - 1), Edge);
        return new ColumnTable(vertices, [.. all.Except(triangles.Concat(path).Take(missing))]);

        static ulong Edge(int one, int other) => (1UL << one) | (1UL << other);
    }
}
