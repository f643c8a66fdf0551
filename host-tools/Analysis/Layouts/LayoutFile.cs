using System.Numerics;
using System.Text.Json;
using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>Reads a user's layout. Only its devices and stripes count: a name or tolerance in the file is ignored.</summary>
internal static class LayoutFile
{
    public const int MaxCells = 1024;

    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        ReadCommentHandling = JsonCommentHandling.Skip,
        Converters = { new WholeNumberConverter() },
    };

    public static LayoutSpec Read(string name, string json)
    {
        try
        {
            Contents? file = JsonSerializer.Deserialize<Contents>(json.TrimStart('\uFEFF'), Options);
            if (file is not { Devices: int devices, Stripes: { } stripes })
            {
                throw new ArgumentException("It needs \"devices\" and \"stripes\", as `xorpod layout show --json` writes them.");
            }

            if (file.Xor == false)
            {
                throw new ArgumentException("Its parities are not XOR, which a file cannot describe. Name it as raid:GxK+P.");
            }

            int rows = file.RowsPerDevice ?? 1;
            Layout shown = ToLayout(devices, rows, stripes);
            return file.OtherFormStripes is { } other ? Adjustable(name, shown, ToLayout(devices, rows, other)) : Fixed(name, shown);
        }
        catch (JsonException error)
        {
            throw new FormatException($"{name} is not a layout file: {Describe(error, json)}.", error);
        }
        catch (ArgumentException error)
        {
            throw new FormatException($"{name} is not a usable layout. {error.Message}", error);
        }
    }

    private static string Describe(JsonException error, string json)
    {
        string field = error.Path?.TrimStart('$', '.') ?? "";
        string line = $"line {error.LineNumber + 1}";
        return error.InnerException switch
        {
            _ when string.IsNullOrWhiteSpace(json) => "it is empty",
            FormatException cause => $"on {line}, {field} {cause.Message}",
            _ when field.Length == 0 => $"it must be one complete JSON object, from {{ to }}, and {line} breaks that",
            _ => $"on {line}, {field} is not valid JSON, is given twice or has the wrong kind of value",
        };
    }

    private static Layout ToLayout(int devices, int rows, StripeEntry?[] stripes)
    {
        if (devices < 2 || devices > LayoutSpec.MaxStoredDevices)
        {
            throw new ArgumentException($"\"devices\" must be from 2 to {LayoutSpec.MaxStoredDevices}, not {devices}.");
        }

        if (rows < 1 || rows > MaxCells / devices)
        {
            throw new ArgumentException(
                $"A file holds {MaxCells} cells at most, so \"rowsPerDevice\" must be from 1 to {MaxCells / devices}, not {rows}.");
        }

        return new Layout(devices, rows, [.. stripes.Select((entry, index) => StripeEntry.ToStripe(entry, index, devices, rows))]);
    }

    private static LayoutSpec Fixed(string name, Layout layout) => WithClosedForm(new LayoutForms(name, ToleranceOf(layout), layout));

    private static LayoutSpec Adjustable(string name, Layout shown, Layout other)
    {
        (Layout plain, Layout punctured) = shown.Stripes.Length < other.Stripes.Length ? (shown, other) : (other, shown);
        (int low, int high) = (ToleranceOf(plain), ToleranceOf(punctured));
        if (low < 1 || high <= low)
        {
            throw new ArgumentException(
                $"Its two forms survive {low} and {high} failures, but the first must survive one at least, and the second more. "
                    + "Correct the stripes, or remove \"otherFormStripes\" to keep one form.");
        }

        var forms = new LayoutForms(name, low, plain, high, punctured);
        return new LayoutSpec(new(forms), [.. WithClosedForm(forms).Models]) { DefaultTolerance = shown == plain ? low : high };
    }

    private static int ToleranceOf(Layout layout) => Enumeration.ProvenTolerance(new CheckMatrix(layout));

    private static LayoutSpec WithClosedForm(LayoutForms forms)
    {
        int vertices = forms.Low.Stripes.Length;
        bool isCompleteGraph = forms.LowTolerance == 2
            && forms.Low.RowsPerDevice == 1
            && forms.Low.DeviceCount == vertices * (vertices + 1) / 2
            && new CheckMatrix(forms.Low).Columns<ulong>().All(column => BitOperations.PopCount(column) <= 2);
        return isCompleteGraph ? SpecParser.Graph(forms) : SpecParser.Xor(forms);
    }

    private sealed record Contents(bool? Xor, int? Devices, int? RowsPerDevice, StripeEntry?[]? Stripes, StripeEntry?[]? OtherFormStripes);
}
