using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>A layout as a user names it, with its one form or, if it is adjustable, both.</summary>
public sealed class LayoutSpec
{
    /// <summary>The most devices that a controller takes, and that a layout file may have.</summary>
    public const int MaxStoredDevices = 256;

    private const int UsualTolerance = 3;

    private readonly Lazy<LayoutForms>? _forms;

    internal LayoutSpec(Lazy<LayoutForms>? forms, params LayoutModel[] models)
    {
        _forms = forms;
        Models = models;
        DefaultTolerance = models[0].Tolerance >= UsualTolerance ? models[0].Tolerance : models[^1].Tolerance;
    }

    /// <summary>The SPEC in its usual spelling, or the name of a layout file.</summary>
    public string Name => Models[0].Name;

    /// <summary>The number of devices.</summary>
    public int DeviceCount => Models[0].DeviceCount;

    /// <summary>Its forms, the lower tolerance first.</summary>
    public IReadOnlyList<LayoutModel> Models { get; }

    /// <summary>Whether it switches between two tolerances.</summary>
    public bool IsAdjustable => Models.Count > 1;

    /// <summary>The tolerance when none is asked for: 3 if it has that, or for a file that of the form it shows.</summary>
    public int DefaultTolerance { get; internal init; }

    /// <summary>Reads a SPEC such as <c>tuned:3</c> or <c>raid:3x5+2</c>.</summary>
    /// <exception cref="FormatException">The text names no layout, or one beyond the size limits.</exception>
    public static LayoutSpec Parse(string text) => SpecParser.Parse(text);

    /// <summary>Reads the text of a layout file, and works out its tolerance from its stripes.</summary>
    /// <exception cref="FormatException">The text is no layout, or one beyond the size limits.</exception>
    public static LayoutSpec FromJson(string name, string json) => LayoutFile.Read(name, json);

    /// <summary>The form with this tolerance, or with <see cref="DefaultTolerance"/>.</summary>
    /// <exception cref="ArgumentException">The layout has no such form.</exception>
    public LayoutModel At(int? tolerance = null) =>
        Models.FirstOrDefault(model => model.Tolerance == (tolerance ?? DefaultTolerance))
        ?? throw new ArgumentException(IsAdjustable
            ? $"{Name} has tolerance {Models[0].Tolerance} or {Models[1].Tolerance}, not {tolerance}."
            : $"{Name} is not adjustable: its tolerance is {DefaultTolerance}, not {tolerance}.");

    /// <summary>The tables that a controller is formatted with.</summary>
    /// <exception cref="ArgumentException">No controller can store the layout; the message says why.</exception>
    public LayoutForms ToForms()
    {
        if (_forms is null)
        {
            throw new ArgumentException($"{Name} needs more than XOR, so it is for analysis only. Try tuned:D, sspiral:N,X or shared:MxN.");
        }

        if (DeviceCount > MaxStoredDevices)
        {
            throw new ArgumentException($"{Name} has {DeviceCount} devices, and a controller takes {MaxStoredDevices} at most.");
        }

        return DefaultTolerance > 0
            ? _forms.Value
            : throw new ArgumentException(
                $"{Name} loses data when a single device fails. Put every data device in a stripe with its parity elsewhere.");
    }
}
