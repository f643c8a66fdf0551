using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Search;

/// <summary>Searches for <c>flat:N</c> or <c>dense:N</c> on one thread. Its rounds and seed decide the result, on any machine.</summary>
internal static class AnyCountSearch
{
    /// <summary>With seed 1, these find the shipped layouts.</summary>
    public const int ShippedRounds = 128;

    /// <returns>The layout, and what was found as lines of AnyCountLayouts.txt.</returns>
    public static (LayoutSpec Spec, string[] Lines) Run(LayoutSpec shipped, int rounds, int seed, Action<double>? progress = null)
    {
        ColouringSearch.CheckRounds(rounds);
        (string family, int devices) = (shipped.Name.Split(':')[0], shipped.DeviceCount);
        string name = $"searched-{shipped.Name}";
        if (family == "flat")
        {
            (ColumnTable Form, int FatalFours)[] all = FlatSearch.Run(devices, rounds, seed, progress);
            (ColumnTable form, int fatalFours) = all.Single(found => found.Form.Devices == devices);
            return (
                Checked(AnyCountLayouts.Flat(name, form), fatalFours),
                [.. all.Select(found => AnyCountLayouts.LineOf(family, 3, found.Form))]);
        }

        if (family != "dense")
        {
            throw new ArgumentException($"There is no search for {shipped.Name}. Give a number of colours, flat:N or dense:N.");
        }

        var search = new DenseSearch(rounds, seed);
        (ColumnTable three, int fatalAtThree) = search.Run(devices, tolerance: 3);
        progress?.Invoke(0.1);
        ColumnTable four = search.Run(devices, tolerance: 4).Form;
        return (
            Checked(AnyCountLayouts.Dense(name, three, four), fatalAtThree),
            [AnyCountLayouts.LineOf(family, 3, three), AnyCountLayouts.LineOf(family, 4, four)]);
    }

    // The search keeps running counts. Counting again from the equations proves them right.
    private static LayoutSpec Checked(LayoutForms forms, int fatalFours)
    {
        LayoutSpec spec = SpecParser.Xor(forms);
        return spec.Models.All(model => Enumeration.ProvenTolerance(new CheckMatrix(model.Equations!)) >= model.Tolerance)
            && ColouringSearch.FatalSets(spec, failures: 4) == fatalFours
            ? spec
            : throw new InvalidOperationException("The search's count of fatal sets differs from enumeration. This is a bug.");
    }
}
