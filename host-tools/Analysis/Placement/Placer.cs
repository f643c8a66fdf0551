namespace XorPod.Analysis.Placement;

/// <summary>Builds the tables of one placement and width, and explains a count of devices for which there is none.</summary>
internal sealed class Placer(PlacementKind kind, int width, TableLimits limits, int seed = 1)
{
    private readonly BaseStripesets _bases = new(width);

    private int MostStripesets => limits.StripesetsOf(width);

    /// <exception cref="ArgumentException">There is no such table. The message names the nearest that there is.</exception>
    public StripesetTable Place(int devices)
    {
        CheckSize(devices);
        int[][] stripesets = kind switch
        {
            PlacementKind.Fixed => [.. Enumerable.Range(0, devices / width * width).Chunk(width)],
            PlacementKind.Rotate => Rotations.Left(devices, width, MostStripesets),
            PlacementKind.Draid => Rotations.Draid(devices, width, MostStripesets, seed),
            PlacementKind.GSodp => Rotations.Develop(_bases.Find(devices, MostStripesets / devices), devices),
            _ when !Works(devices, width) => [],
            PlacementKind.Complete => TakeTurns(Subsets.All(devices, width)),
            _ => TakeTurns(SteinerSystems.Build(devices, width)),
        };
        return stripesets.Length > 0
            ? new StripesetTable(kind, devices, stripesets)
            : throw new ArgumentException($"{Reason(devices)} {Nearest(devices)}");
    }

    public void CheckSize(int devices)
    {
        if (width is < 2 or > TableLimits.MaxWidth)
        {
            throw new ArgumentException($"The width must be from 2 to {TableLimits.MaxWidth}, not {width}.");
        }

        if (devices < width)
        {
            throw new ArgumentException($"A stripeset of {width} does not fit on {devices} devices. {Nearest(Math.Max(devices, 0))}");
        }

        if (devices > limits.DevicesFor(kind))
        {
            throw new ArgumentException(
                $"{kind.Name()} takes up to {limits.DevicesFor(kind):N0} devices in one enclosure, not {devices:N0}. "
                    + $"{Nearest(limits.DevicesFor(kind) + 1)}");
        }
    }

    /// <summary>Turns each stripeset one place further than the last, so that the parities do not gather on a few devices.</summary>
    private int[][] TakeTurns(IEnumerable<int[]> stripesets) =>
        [.. stripesets.Select((row, index) => (int[])[.. row[(index % width)..], .. row[..(index % width)]])];

    private bool Works(int devices, int ofWidth) => devices >= ofWidth && kind switch
    {
        PlacementKind.Complete => Subsets.Count(devices, ofWidth) <= limits.StripesetsOf(ofWidth),
        PlacementKind.OSodp =>
            SteinerSystems.CanBuild(devices, ofWidth)
                && devices * (devices - 1) / (ofWidth * (ofWidth - 1)) <= limits.StripesetsOf(ofWidth),
        PlacementKind.GSodp => (ofWidth == width ? _bases : new(ofWidth)).Find(devices, most: 1, thorough: false).Count > 0,
        _ => true,
    };

    private string Reason(int devices)
    {
        string request = $"{kind.Name()} on {devices} devices of width {width}";
        return kind switch
        {
            PlacementKind.GSodp when devices < _bases.FewestDevices =>
                $"There is no {request}: each device must meet {_bases.FewestDevices - 1} others.",
            PlacementKind.GSodp => $"No base stripeset was found for {request}.",
            PlacementKind.OSodp when !SteinerSystems.CountsAllow(devices, width) =>
                $"There is no {request}: every two devices cannot meet exactly once.",
            PlacementKind.OSodp when !SteinerSystems.CanBuild(devices, width) => $"There is no construction here for {request}.",
            _ => $"The table for {request} would have more than the limit of {MostStripesets:N0} stripesets.",
        };
    }

    private string Nearest(int devices)
    {
        // A lone stripeset is a single-overlap placement only in name.
        int fewest = kind == PlacementKind.OSodp ? width + 1 : width;
        int most = limits.DevicesFor(kind);
        int?[] counts =
        [
            Enumerable.Range(0, devices).Reverse().Cast<int?>().FirstOrDefault(count => count >= fewest && Works(count!.Value, width)),
            Enumerable.Range(devices + 1, Math.Max(0, most - devices))
                .Cast<int?>()
                .FirstOrDefault(count => count >= fewest && Works(count!.Value, width)),
        ];
        List<string> choices = [.. counts.OfType<int>().OrderBy(count => Math.Abs(count - devices)).Select(count => $"{count} devices")];
        if (kind == PlacementKind.OSodp && devices <= most && _bases.Find(devices, most: 1, thorough: false).Count > 0)
        {
            choices.Add($"g-sodp on {devices}");
        }
        else if (kind == PlacementKind.Complete && devices > width && devices <= most)
        {
            choices.Add($"draid on {devices}");
        }
        else if (choices.Count > 0 && devices <= most && WidestNarrowerFit(devices) is > 0 and int fit)
        {
            choices.Add($"width {fit} on {devices}");
        }

        return choices.Count > 0
            ? $"The nearest that works: {string.Join(", or ", choices)}."
            : $"No count up to {most:N0} works at this width; rotate and draid take any.";
    }

    /// <summary>0 if no narrower stripeset works on so many devices.</summary>
    private int WidestNarrowerFit(int devices) =>
        Enumerable.Range(3, Math.Max(0, width - 3)).Reverse().FirstOrDefault(narrower => narrower < devices && Works(devices, narrower));
}
