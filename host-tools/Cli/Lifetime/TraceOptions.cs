using System.CommandLine;
using XorPod.Cli.Files;
using XorPod.Cli.Options;

namespace XorPod.Cli.Lifetime;

/// <summary>What a column of a trace can be.</summary>
internal enum TraceRole
{
    Time,
    Device,
    Enclosure,
    Event,

    /// <summary>When the new device came.</summary>
    Replaced,

    /// <summary>When the data was whole again.</summary>
    Repaired,

    /// <summary>How long until the data was whole again.</summary>
    Downtime,
}

/// <summary>The user's answers to the doubts that a trace can raise.</summary>
/// <param name="Columns">The heading of each role that the user settled; null where the file has no such column.</param>
/// <param name="DeviceNames">The names of an enclosure's devices, from device 0.</param>
internal sealed record TraceChoices(TableChoices Table, IReadOnlyDictionary<TraceRole, string?> Columns, IReadOnlyList<string> DeviceNames);

/// <summary>The options that give <see cref="TraceChoices"/>.</summary>
internal sealed class TraceOptions
{
    private const string Roles = "time, device, enclosure, event, replaced, repaired or downtime";

    private readonly TableOptions _table = new();
    private readonly Option<string> _columns =
        TableOptions.Text("--columns", "ROLE=COLUMN,...", $"Which column of the trace is the {Roles}; or 'none'.");
    private readonly Option<string> _names =
        TableOptions.Text("--device-names", "A,B", "What the trace calls the devices of an enclosure, from device 0.");

    public Option[] All => [_columns, _names, .. _table.All];

    public TraceChoices Read(ParseResult parsed) =>
        new(_table.Read(parsed), _columns.Reading(() => ParseColumns(parsed.GetValue(_columns))),
            TableOptions.List(parsed.GetValue(_names)));

    private static Dictionary<TraceRole, string?> ParseColumns(string? text)
    {
        var columns = new Dictionary<TraceRole, string?>();
        foreach (string pair in TableOptions.List(text))
        {
            bool isUsable = pair.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } role, { Length: > 0 } name]
                && role.All(char.IsLetter)
                && Enum.TryParse(role, ignoreCase: true, out TraceRole known)
                && columns.TryAdd(known, name == "none" ? null : name);
            if (!isUsable)
            {
                throw new FormatException($"Cannot use '{pair}'. Write it like time=date,enclosure=host, naming each once: {Roles}.");
            }
        }

        return columns;
    }
}
