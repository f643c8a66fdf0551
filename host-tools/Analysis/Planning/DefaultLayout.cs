using XorPod.Analysis.Layouts;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Planning;

/// <summary>The layout to use on a number of chips when the user names none.</summary>
/// <param name="Spec">A layout that a controller can store.</param>
/// <param name="Spares">The chips left over.</param>
/// <param name="Reason">Why this one, in a sentence.</param>
internal sealed record DefaultLayout(LayoutSpec Spec, int Spares, string Reason)
{
    private const int SmallestAdjustableChips = 10;

    // A square takes more chips than a tuned layout for the same data, so it must earn its place.
    private const double SquareGain = 1.25;

    private static readonly string[] SmallLayouts =
        ["sspiral:4,3", "sspiral:4,2", "sspiral:3,2", "shared:1x4", "shared:1x3", "raid:1x2+1", "mirror:1"];

    /// <summary>Picks a layout for 2 to 256 chips, with a form of the given tolerance if there is one to meet.</summary>
    /// <exception cref="ArgumentException">No layout fits.</exception>
    public static DefaultLayout For(int chips, int? tolerance = null)
    {
        Candidates.CheckChips(chips);
        LayoutSpec spec = (tolerance, chips) switch
        {
            (1, _) => LayoutSpec.Parse($"raid:1x{chips - 1}+1"),
            (null or 2 or 3, >= SmallestAdjustableChips) => LargestAdjustable(chips),
            (4, >= AnyCountLayouts.MinDenseDevices) => LayoutSpec.Parse($"dense:{Math.Min(chips, AnyCountLayouts.MaxDenseDevices)}"),
            _ => SmallLayouts.Select(LayoutSpec.Parse)
                .FirstOrDefault(small => small.DeviceCount <= chips && (tolerance ?? small.DefaultTolerance) == small.DefaultTolerance)
                ?? throw new ArgumentException(
                    $"No default layout has tolerance {tolerance} on {chips} chips. Tolerance 2 takes 4 chips, 3 takes 8, and 4 takes 12."),
        };
        return new DefaultLayout(spec, chips - spec.DeviceCount, Explain(spec, spec.At(tolerance), chips));
    }

    private static LayoutSpec LargestAdjustable(int chips)
    {
        int d = Enumerable.Range(1, PuncturedLayout.MaxColours).Last(d => d * ((2 * d) + 1) <= chips);
        int side = Enumerable.Range(1, SquareLayout.MaxSide).Last(side => side * (side + 2) <= chips);
        (LayoutSpec tuned, LayoutSpec square) = (LayoutSpec.Parse($"tuned:{d}"), LayoutSpec.Parse($"square:{side}"));
        return square.At(3).DataDevices >= SquareGain * tuned.At(3).DataDevices ? square : tuned;
    }

    private static string Explain(LayoutSpec spec, LayoutModel model, int chips)
    {
        string failures = model.Tolerance == 1 ? "one failure" : $"{model.Tolerance} failures";
        string protection = spec.IsAdjustable
            ? $", survives any {failures}, and can switch to tolerance {spec.Models.Single(other => other != model).Tolerance} in place"
            : $" and survives any {failures}";
        string spares = (chips - spec.DeviceCount) switch
        {
            0 => "",
            1 => "; the chip left over becomes a spare",
            int count => $"; the {count} left over become spares",
        };
        return $"{spec.Name} suits {chips} chips: it keeps data on {model.DataDevices} of {spec.DeviceCount}{protection}{spares}.";
    }
}
