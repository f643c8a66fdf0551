using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>The families of layouts, how each is written, and how large it may be.</summary>
internal static partial class SpecParser
{
    public const int MaxRaidDevices = 20_000;
    public const int MaxRaidParity = 16;

    private const int MaxDevices = LayoutSpec.MaxStoredDevices;

    private static readonly Family[] Families =
    [
        new("tuned:D", "tuned:3", n => Graph(TunedLayout.Create(n[0]))),
        new("punctured:D", "punctured:3", n => Graph(PuncturedLayout.Create(n[0]))),
        new("flat:N", "flat:24", n => Flat(Within("N", n[0], AnyCountLayouts.MinFlatDevices, AnyCountLayouts.MaxFlatDevices))),
        new("dense:N", "dense:24", n => Dense(Within("N", n[0], AnyCountLayouts.MinDenseDevices, AnyCountLayouts.MaxDenseDevices))),
        new(
            "amended:D",
            "amended:3",
            n => Xor(AmendedLayout.Create(Within("D", n[0], PuncturedLayout.MinColours, PuncturedLayout.MaxColours)))),
        new("square:N", "square:4", n => Xor(SquareLayout.Create(n[0]), () => ForestCounts.Square(n[0]))),
        new("sspiral:N,X", "sspiral:4,3", n => Xor(SspiralLayout.Create(n[0], n[1]))),
        new("mirror:N", "mirror:3", n => Mirror(Within("N", n[0], 1, MaxRaidDevices / 2))),
        new("mirror-declustered:N", "mirror-declustered:3", n => DeclusteredMirror(Within("N", n[0], 1, MaxDevices / 2))),
        new("shared:MxN", "shared:2x7", n => Shared(n[0], n[1])),
        new("raid:GxK+P", "raid:3x5+2", n => Raid(new RaidGroups(n[0], n[1], n[2]))),
    ];

    public static string Patterns => string.Join(", ", Families.Select(family => family.Pattern));

    public static LayoutSpec Parse(string text)
    {
        string spec = text.Replace(" ", "", StringComparison.Ordinal).Replace('×', 'x').ToLowerInvariant();
        string kind = spec.Split(':')[0] + ":";
        Family family = Array.Find(Families, family => family.Pattern.StartsWith(kind, StringComparison.Ordinal))
            ?? throw new FormatException($"'{text}' is not a layout. Use {Patterns} or a .json file.");
        if (Number().Replace(spec, "0") != Number().Replace(family.Example, "0"))
        {
            throw new FormatException($"'{text}' is not a layout. Write {family.Pattern}, such as {family.Example}.");
        }

        try
        {
            return family.Create([.. Number().Matches(spec).Select(digits => ParseNumber(digits.Value))]);
        }
        catch (ArgumentException error)
        {
            throw new FormatException($"{spec} is out of range. {error.Message}", error);
        }
    }

    /// <summary>A layout whose tolerances are known. The closed form, if any, is that of its lower form.</summary>
    public static LayoutSpec Xor(LayoutForms forms, Func<BigInteger[]>? closedForm = null)
    {
        var low = new XorModel(forms.Name, forms.LowTolerance, forms.Low, closedForm);
        return new LayoutSpec(new(forms), forms.IsAdjustable ? [low, new XorModel(forms.Name, forms.HighTolerance, forms.High)] : [low]);
    }

    /// <summary>A layout whose lower form is a complete graph with a parity on each vertex.</summary>
    public static LayoutSpec Graph(LayoutForms forms) => Xor(forms, () => ForestCounts.Complete(forms.Low.Stripes.Length + 1));

    private static LayoutSpec Flat(int devices)
    {
        LayoutForms forms = AnyCountLayouts.Flat(devices);
        int vertices = forms.Low.Stripes.Length;
        return devices == vertices * (vertices + 1) / 2 ? Graph(forms) : Xor(forms);
    }

    private static LayoutSpec Dense(int devices) => Xor(AnyCountLayouts.Dense(devices));

    private static LayoutSpec Mirror(int pairs)
    {
        var forms = new Lazy<LayoutForms>(() => MirrorLayout.Create(pairs));
        return new LayoutSpec(forms, new RaidModel($"mirror:{pairs}", new RaidGroups(pairs, 1, 1), forms));
    }

    private static LayoutSpec DeclusteredMirror(int pairs)
    {
        var forms = new Lazy<LayoutForms>(() => MirrorLayout.CreateDeclustered(pairs));
        return new LayoutSpec(forms, new DeclusteredMirrorModel($"mirror-declustered:{pairs}", pairs, forms));
    }

    private static LayoutSpec Shared(int arrays, int width)
    {
        Within("The number of devices", ((long)Within("M", arrays, 1, MaxDevices) * Within("N", width, 2, MaxDevices)) + 1, 3, MaxDevices);
        var forms = new Lazy<LayoutForms>(() => SharedParityLayout.Create(arrays, width));
        return new LayoutSpec(forms, new SharedParityModel($"shared:{arrays}x{width}", arrays, width, forms));
    }

    private static LayoutSpec Raid(RaidGroups groups)
    {
        Within("G", groups.Count, 1, MaxRaidDevices / 2);
        Within("P", groups.Parity, 1, MaxRaidParity);
        Within("K", groups.Data, 1, MaxDevices - groups.Parity);
        Within("The number of devices", groups.Count * groups.Width, 2, MaxRaidDevices);
        Lazy<LayoutForms>? forms = groups.Parity == 1 ? new(() => RaidLayout.Create(groups.Count, groups.Data)) : null;
        return new LayoutSpec(forms, new RaidModel($"raid:{groups.Count}x{groups.Data}+{groups.Parity}", groups, forms));
    }

    private static int Within(string what, long value, int least, int most) =>
        value >= least && value <= most ? (int)value : throw new ArgumentException($"{what} must be from {least} to {most}, not {value}.");

    private static int ParseNumber(string digits) =>
        int.TryParse(digits, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw new ArgumentException($"{digits} is too large.");

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();

    private sealed record Family(string Pattern, string Example, Func<int[], LayoutSpec> Create);
}
