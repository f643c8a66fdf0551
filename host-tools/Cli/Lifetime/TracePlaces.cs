using System.Text.RegularExpressions;
using XorPod.Cli.Files;

namespace XorPod.Cli.Lifetime;

/// <summary>Which device each row of a trace is about, where devices and enclosures may have names in place of numbers.</summary>
internal sealed partial class TracePlaces(TraceColumns columns, TraceChoices choices, int devices, Remarks remarks)
{
    /// <summary>Null if the trace has no column of enclosures that is used.</summary>
    public Column? Enclosure { get; private set; }

    public (int Enclosure, int Device)[] Read(Column device, int? enclosures)
    {
        Enclosure = columns.Of(TraceRole.Enclosure).FirstOrDefault(column => Separates(column, device));
        Column? numbered = Enclosure;
        if (Enclosure is { } named && (HoldsNames(named) || !columns.IsCertain(TraceRole.Enclosure, named)))
        {
            string[] names = NamesIn(named);
            remarks.Understood($"The enclosures, from 0, are {Remarks.Listed(names)}.");
            numbered = Numbered(named, names);
        }

        bool hasNames = choices.DeviceNames.Count > 0 || HoldsNames(device);
        return DeviceColumns.Read(hasNames ? Numbered(device, DeviceNames(device)) : device, numbered, devices, enclosures);
    }

    /// <summary>One slip in a column of numbers must be reported, and not pass as a name.</summary>
    private static bool HoldsNames(Column column) => !column.Cells.Any(NumberCells.LooksLikeNumber);

    /// <summary>In the order in which people count them: sdz before sdaa, and disk9 before disk10.</summary>
    private static string[] NamesIn(Column column) =>
    [
        .. Enumerable.Range(0, column.Count)
            .Select(row => column.IsBlank(row) ? throw column.Bad(row, "gives no name or number.") : column[row])
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .OrderBy(name => name.Length)
            .ThenBy(name => name, StringComparer.OrdinalIgnoreCase),
    ];

    private static Column Numbered(Column column, IEnumerable<string> names)
    {
        Dictionary<string, string> numbers = names.Index().DistinctBy(name => name.Item, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(name => name.Item, name => $"{name.Index}", StringComparer.OrdinalIgnoreCase);
        return column.Map(row => numbers.GetValueOrDefault(column[row]) ?? throw column.Bad(row, "is not among --device-names."));
    }

    /// <summary>The position that a name such as disk3 or sdd states.</summary>
    private static int? PositionOf(string name) => Position().Match(name) switch
    {
        { Success: false } => null,
        var match when match.Groups["letter"].Success => char.ToLowerInvariant(match.Groups["letter"].Value[0]) - 'a',
        var match => int.Parse(match.Groups["number"].Value, System.Globalization.CultureInfo.InvariantCulture),
    };

    [GeneratedRegex(@"^(/dev/)?([shv]d(?<letter>[a-z])|[a-z]+[ _#-]?(?<number>[0-9]{1,5})(n1)?)$", RegexOptions.IgnoreCase)]
    private static partial Regex Position();

    /// <summary>A layout may also span hosts, with its devices numbered through them. One device on two hosts rules that out.</summary>
    private bool Separates(Column hosts, Column device)
    {
        if (columns.IsCertain(TraceRole.Enclosure, hosts))
        {
            return true;
        }

        if (hosts.Cells.Distinct(StringComparer.OrdinalIgnoreCase).Count() == 1)
        {
            return false;
        }

        string name = Column.Shorten(hosts.Heading);
        bool sharesDevices = device.Cells.Zip(hosts.Cells).Distinct().Count() > device.Cells.Distinct().Count();
        bool separates = hosts.FilledRows().Length == hosts.Count && (sharesDevices || HoldsNames(device));
        remarks.Warn(separates
            ? $"Each '{name}' is read as an enclosure of its own. Settle it with --columns enclosure='{name}' or enclosure=none."
            : $"'{name}' is not used, so devices of different '{name}' values are read as parts of one system. "
                + $"If each is an enclosure, add --columns enclosure='{name}'; if not, enclosure=none.");
        return separates;
    }

    private string[] DeviceNames(Column device)
    {
        if (choices.DeviceNames.Count > 0)
        {
            return choices.DeviceNames.Count <= devices
                ? [.. choices.DeviceNames]
                : throw new FormatException($"--device-names has more names than the {devices} devices of an enclosure.");
        }

        string[] names = NamesIn(device);
        if (names.Length > devices)
        {
            throw new FormatException(
                $"'{Column.Shorten(device.Heading)}' has {names.Length:N0} names, and an enclosure has {devices} devices. "
                    + "Give each failure's slot, not its serial number, or check --devices.");
        }

        int?[] positions = Array.ConvertAll(names, PositionOf);
        if (positions.Any(position => !(position < devices)) || positions.Distinct().Count() < names.Length)
        {
            positions = [.. names.Select((_, index) => (int?)index)];
        }

        string[] byPosition = [.. Enumerable.Repeat("", devices)];
        foreach ((string name, int? position) in names.Zip(positions))
        {
            byPosition[position!.Value] = name;
        }

        remarks.Warn(
            $"The devices have names, which are numbered so: {Remarks.Listed(names.Zip(positions, (name, at) => $"{name}={at}"))}. "
            + "Which of them share a stripe depends on that. Give their order with --device-names.");
        return byPosition;
    }
}
