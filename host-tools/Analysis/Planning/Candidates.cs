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
        return Specs(chips).Select(LayoutSpec.Parse)
            .Where(spec => spec.DeviceCount <= chips)
            .SelectMany(spec => spec.Models, (spec, model) => (spec, model))
            .OrderByDescending(candidate => candidate.model.DataDevices);
    }

    public static void CheckChips(int chips)
    {
        if (chips is < 2 or > LayoutSpec.MaxStoredDevices)
        {
            throw new ArgumentException($"An array needs from 2 to {LayoutSpec.MaxStoredDevices} chips, not {chips}.");
        }
    }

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
