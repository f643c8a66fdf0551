using XorPod.Analysis.Layouts;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Planning;

/// <summary>The layouts worth weighing for an enclosure.</summary>
internal static class Candidates
{
    // A shared device needs about as many rows as there are data devices, and the controller holds them all at once.
    private const int MostDataUnderSharedParity = 12;

    /// <summary>
    /// Every form that a controller can store on the chips, most capacity first. Of the families that take any
    /// width it has the widest for each number of groups. <c>punctured</c> is left out, as <c>tuned</c> is never worse.
    /// </summary>
    public static IEnumerable<(LayoutSpec Spec, LayoutModel Model)> For(int chips)
    {
        CheckChips(chips);
        return FormsOf(Specs(chips).Concat(AnyCount(chips)), chips);
    }

    /// <summary>The same, and also the members of the families that would leave more chips over than they need to.</summary>
    public static IEnumerable<(LayoutSpec Spec, LayoutModel Model)> WithSmaller(int chips) => FormsOf(
        Specs(chips).Concat(Flats(chips)).Concat(Denses(chips)).Concat(Enumerable.Range(1, chips / 2).Select(pairs => $"mirror:{pairs}")),
        chips);

    /// <summary>
    /// Of <c>flat</c> and <c>dense</c>, the largest that fit. Just after a family has taken more parities, a smaller one holds as much.
    /// </summary>
    public static IEnumerable<string> AnyCount(int chips)
    {
        const int MostAddedParities = 2;
        foreach (IEnumerable<string> family in (IEnumerable<string>[])[Flats(chips), Denses(chips)])
        {
            LayoutSpec[] largest = [.. family.TakeLast(MostAddedParities + 1).Select(LayoutSpec.Parse)];
            foreach (LayoutSpec spec in largest.Where(spec => spec.Models.Zip(largest[^1].Models).Any(HoldsAsMuch)))
            {
                yield return spec.Name;
            }
        }

        static bool HoldsAsMuch((LayoutModel One, LayoutModel Other) forms) => forms.One.DataDevices >= forms.Other.DataDevices;
    }

    public static void CheckChips(int chips)
    {
        if (chips is < 2 or > LayoutSpec.MaxStoredDevices)
        {
            throw new ArgumentException($"An array needs from 2 to {LayoutSpec.MaxStoredDevices} chips, not {chips}.");
        }
    }

    private static IEnumerable<(LayoutSpec Spec, LayoutModel Model)> FormsOf(IEnumerable<string> specs, int chips) =>
        specs.Distinct().Select(LayoutSpec.Parse)
            .Where(spec => spec.DeviceCount <= chips)
            .SelectMany(spec => spec.Models, (spec, model) => (spec, model))
            .OrderByDescending(candidate => candidate.model.DataDevices);

    private static IEnumerable<string> Flats(int chips) =>
        Enumerable.Range(1, chips).Where(devices => devices >= AnyCountLayouts.MinFlatDevices).Select(devices => $"flat:{devices}");

    private static IEnumerable<string> Denses(int chips) => Enumerable.Range(1, Math.Min(chips, AnyCountLayouts.MaxDenseDevices))
        .Where(devices => devices >= AnyCountLayouts.MinDenseDevices)
        .Select(devices => $"dense:{devices}");

    private static IEnumerable<string> Specs(int chips)
    {
        for (int d = PuncturedLayout.MinColours; d <= PuncturedLayout.MaxColours; d++)
        {
            yield return $"tuned:{d}";
            yield return $"amended:{d}";
        }

        for (int side = 2; side <= SquareLayout.MaxSide; side++)
        {
            yield return $"square:{side}";
        }

        int pairs = chips / 2;
        yield return $"mirror:{pairs}";
        for (int x = 2; x <= 3 && x < pairs; x++)
        {
            yield return $"sspiral:{pairs},{x}";
        }

        for (int groups = 1; chips / groups > 2; groups++)
        {
            yield return $"raid:{groups}x{(chips / groups) - 1}+1";
        }

        for (int arrays = 1; arrays <= MostDataUnderSharedParity && (chips - 1) / arrays >= 2; arrays++)
        {
            yield return $"shared:{arrays}x{Math.Min((chips - 1) / arrays, (MostDataUnderSharedParity / arrays) + 1)}";
        }
    }
}
