using XorPod.Analysis.Placement;
using XorPod.Cli.Files;

namespace XorPod.Cli.Lifetime;

/// <summary>Which device each row of a file is about. With no column of enclosures, the numbers run on through all of them.</summary>
internal static class DeviceColumns
{
    /// <param name="enclosures">Null if the user did not say.</param>
    public static (int Enclosure, int Device)[] Read(Column device, Column? enclosure, int devices, int? enclosures)
    {
        if (enclosure is null)
        {
            return Array.ConvertAll(
                NumbersBelow((long)devices * (enclosures ?? 1), device, "devices"),
                number => Math.DivRem(number, devices));
        }

        return [.. NumbersBelow(enclosures ?? PlacedLayout.MaxEnclosures, enclosure, "enclosures")
            .Zip(NumbersBelow(devices, device, "devices of an enclosure"))];
    }

    private static int[] NumbersBelow(long limit, Column column, string things)
    {
        int[] numbers = Array.ConvertAll(column.WholeNumbers(), number => (int)number);
        int stray = Array.FindIndex(numbers, number => number >= limit);
        return stray < 0
            ? numbers
            : throw column.Bad(
                stray,
                $"is out of range: the {things} are numbered from 0 to {limit - 1}. Check --devices and --enclosures.");
    }
}
