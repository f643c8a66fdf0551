using XorPod.Analysis.Layouts;
using XorPod.Analysis.Planning;
using XorPod.Cli.Shell;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Grow;

/// <summary>What a growth would give and cost, for the user to weigh.</summary>
internal sealed record GrowthPreview(GrowthDesign Design, GrowthForecast Forecast, PodStatus Before, IReadOnlyList<SocketStatus> Sockets)
{
    /// <summary>For a layout with three XORs a block. docs/growing.md says where this comes from.</summary>
    private const double SecondsPerBlock = 0.075;
    private const double UsualXors = 3;

    public double NinesBefore { get; } = NinesOf(Design.Before, Before.TargetTolerance);

    public double Nines { get; } = NinesOf(Design.After, Design.Tolerance);

    public double ExpectedSeconds =>
        Math.Ceiling(Forecast.BlocksToMove * SecondsPerBlock * (1 + (Design.After.At(Design.Tolerance).XorsPerBlock / UsualXors)) / 2);

    public static IEnumerable<string> Describe(IEnumerable<LeftOutChip> leftOut) =>
        leftOut.GroupBy(chip => chip.Reason, chip => chip.Socket).Select(chips => $"Left out {Words.Sockets(chips)}: {chips.Key}.");

    public IEnumerable<string> Lines()
    {
        string Change(object before, object after) => $"{before}" == $"{after}" ? $"{after}, as today" : $"{before} -> {after}";
        yield return $"   layout: {Change($"{Design.Before.Name} on {Before.Members} chips", $"{Design.After.Name} on {Members} chips")}";
        yield return $"tolerance: {Change(Before.TargetTolerance, Design.Tolerance)}";
        yield return $" capacity: {Change(Blocks.Size(Before.CapacityBlocks), Blocks.Size(Forecast.CapacityBlocks))}";
        if (Before.SizeBlocks != Before.CapacityBlocks || Forecast.SizeBlocks != Forecast.CapacityBlocks)
        {
            yield return $"     size: {Change(Blocks.Size(Before.SizeBlocks), Blocks.Size(Forecast.SizeBlocks))}; --size fixes it";
        }

        yield return $"    nines: {Change($"{NinesBefore:0.0}", $"{Nines:0.0}")}, for the layout over {Rivals.MissionYears} years "
            + $"with an MTTF of {Rivals.MttfHours:N0} hours and repairs of a day";
        yield return Forecast.BlocksToMove == 0
            ? "     time: moments, since no data has to move"
            : $"     time: about {Units.Duration(ExpectedSeconds / 3600)} to move {Blocks.Size(Forecast.BlocksToMove)}, in the background";
        foreach (string note in Notes().OfType<string>().Concat(Describe(Design.LeftOut)))
        {
            yield return note;
        }
    }

    private int Members => Before.Members + Design.Joining.Count;

    private static double NinesOf(LayoutSpec layout, int tolerance) => Rivals.PlanOf(layout, layout.At(tolerance)).Survival.Nines;

    private IEnumerable<string?> Notes()
    {
        SocketStatus[] spares = [.. Sockets.Where(chip => chip is { State: SocketState.Spare, Part: not null })];
        int[] spent = [.. spares.Select(chip => chip.Socket).Intersect(Design.Joining)];
        int[] small = [.. spares.Where(chip => chip.Part!.SizeBytes < Forecast.ChipBytes).Select(chip => chip.Socket)];
        long smallest = Sockets.Where(chip => chip.Member >= 0 || Design.Joining.Contains(chip.Socket)).Min(chip => chip.Part!.SizeBytes);
        return
        [
            Design.Joining.Count > 0 ? $"Joining: {Words.Sockets(Design.Joining)}." : null,
            Design.Tolerance < Before.TargetTolerance ? "Warning: the array will survive fewer failures than today." : null,
            Forecast.BlocksToDrop > 0
                ? $"Warning: for the data to fit, rings give up at least {Blocks.Size(Forecast.BlocksToDrop)} of their oldest entries."
                : null,
            Forecast.CapacityBlocks < Forecast.SizeBlocks
                ? $"Warning: the volume's size will be {Blocks.Size(Forecast.SizeBlocks)}, which is more than fits."
                : null,
            Before.Members > Design.Before.DeviceCount && Design.After.DeviceCount == Members
                ? "The new layout has one device on each chip, in place of today's placement and its spare space."
                : null,
            spent.Length > 0 ? $"No longer spares, but members: {Words.Sockets(spent)}." : null,
            small.Length > 0 ? $"No longer spares, being too small: {Words.Sockets(small)}." : null,
            Forecast.ChipBytes < smallest * 0.9
                ? $"Only {Units.Size(Forecast.ChipBytes)} of each chip can be used, with the extents that format chose for smaller chips."
                : null,
        ];
    }
}
