using System.Text.Json.Serialization;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>A stripe as a layout file has it: devices, and beside them their rows where a device has several.</summary>
internal sealed record StripeEntry(
    int? Parity,
    int[]? Data,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? ParityRow,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int[]? DataRows)
{
    public static StripeEntry[] AllOf(LayoutModel model)
    {
        if (model.Groups is { } groups)
        {
            return [.. Enumerable.Range(0, groups.Count).SelectMany(group => Enumerable.Range(groups.Data, groups.Parity).Select(place =>
                new StripeEntry((group * groups.Width) + place, [.. Enumerable.Range(group * groups.Width, groups.Data)], null, null)))];
        }

        Layout layout = model.Equations!;
        int rows = layout.RowsPerDevice;
        return Array.ConvertAll(layout.Stripes, stripe => new StripeEntry(
            stripe.Parity / rows,
            Array.ConvertAll(stripe.Data, cell => cell / rows),
            rows > 1 ? stripe.Parity % rows : null,
            rows > 1 ? Array.ConvertAll(stripe.Data, cell => cell % rows) : null));
    }

    public static Stripe ToStripe(StripeEntry? entry, int index, int devices, int rows)
    {
        if (entry is not { Parity: int parity, Data: int[] data })
        {
            throw new ArgumentException($"Stripe {index} needs \"parity\" and \"data\".");
        }

        if ((entry.DataRows?.Length ?? data.Length) != data.Length || (rows > 1 && (entry.ParityRow is null || entry.DataRows is null)))
        {
            throw new ArgumentException($"Stripe {index} needs \"parityRow\", and one of \"dataRows\" for each of \"data\".");
        }

        return new Stripe(
            Cell(parity, entry.ParityRow ?? 0),
            [.. data.Select((device, place) => Cell(device, entry.DataRows?[place] ?? 0))]);

        int Cell(int device, int row) => (Checked("device", device, devices) * rows) + Checked("row", row, rows);

        int Checked(string what, int number, int count) =>
            number >= 0 && number < count
                ? number
                : throw new ArgumentException($"Stripe {index} names {what} {number}, outside 0 to {count - 1}.");
    }
}
