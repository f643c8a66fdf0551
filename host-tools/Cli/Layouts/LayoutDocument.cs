using System.Text.Json.Serialization;
using XorPod.Analysis.Layouts;

namespace XorPod.Cli.Layouts;

/// <summary>A layout file: one form's stripes and, if the layout is adjustable, the other's.</summary>
internal sealed class LayoutDocument(LayoutSpec spec, LayoutModel shown)
{
    public string Layout => shown.Name;

    public int Tolerance => shown.Tolerance;

    public int Devices => shown.DeviceCount;

    public double DataDevices => shown.DataDevices;

    public double XorsPerBlock => Math.Round(shown.XorsPerBlock, 4);

    public double RebuildReads => Math.Round(shown.RebuildReads, 4);

    public int RowsPerDevice => shown.Equations?.RowsPerDevice ?? 1;

    public bool Xor => shown.Equations is not null;

    public StripeEntry[] Stripes => StripeEntry.AllOf(shown);

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StripeEntry[]? OtherFormStripes => spec.IsAdjustable ? StripeEntry.AllOf(spec.Models.Single(model => model != shown)) : null;
}
