using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Cli.Layouts;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Placement;

/// <summary>The options that put a layout on the devices of one or more enclosures.</summary>
internal sealed class PlacementOptions
{
    private readonly Argument<string> _spec = LayoutArgument.Spec();

    private readonly Option<string> _placement = new("--placement")
    {
        HelpName = "P",
        Description = $"{string.Join(", ", PlacementNames.All)} (fixed unless given).",
    };

    private readonly Option<int?> _devices = new("--devices")
    {
        HelpName = "N",
        Description = "The devices in each enclosure (as many as the layout has unless given).",
    };

    private readonly Option<int?> _enclosures = new("--enclosures")
    {
        HelpName = "E",
        Description = "The number of enclosures (1 unless given).",
    };

    public Option<int?> Tolerance { get; } = LayoutArgument.Tolerance();

    public static string Describe(string layout, PlacedLayout placed, int enclosures) =>
        $"{layout}, placed {placed.Kind.Name()} on {placed.Devices:N0} devices"
        + (placed.UsedDevices < placed.Devices ? $" ({placed.Devices - placed.UsedDevices} idle)" : "")
        + (enclosures > 1 ? $" in each of {Words.Count(enclosures, "enclosure")}" : "");

    public void AddTo(Command command)
    {
        _placement.CompletionSources.Add(PlacementNames.All);
        command.Arguments.Add(_spec);
        Array.ForEach<Option>([Tolerance, _placement, _devices, _enclosures], command.Options.Add);
    }

    public (LayoutSpec Spec, PlacedLayout Placed, int? Enclosures) Read(ParseResult parsed, int seed)
    {
        LayoutSpec spec = LayoutArgument.Resolve(parsed.GetRequiredValue(_spec));
        int? enclosures = parsed.GetValue(_enclosures);
        PlacedLayout.CheckEnclosures(enclosures ?? 1);
        PlacementKind kind = PlacementNames.Parse(parsed.GetValue(_placement) ?? "fixed");
        return (spec, PlacedLayout.Of(spec.At(parsed.GetValue(Tolerance)), kind, parsed.GetValue(_devices), seed), enclosures);
    }
}
