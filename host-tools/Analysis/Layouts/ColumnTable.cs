using System.Numerics;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>
/// A form with one row for each device, by the columns of its check matrix. The data devices come first, and the last device is the
/// parity of the last stripe. So of two forms on the same devices, the one with more stripes punctures the other.
/// </summary>
/// <param name="Stripes">The number of stripes, which is that of the parity devices.</param>
/// <param name="Data">For each data device, the stripes that it is in, as bits.</param>
internal sealed record ColumnTable(int Stripes, ulong[] Data)
{
    private const string Letters = "0123456789abcdefghijklmnopqrstuvwxyz";

    public int Devices => Stripes + Data.Length;

    /// <summary>The XORs that one block on every data device takes.</summary>
    public int Xors => Data.Sum(BitOperations.PopCount);

    /// <summary>The columns of all devices.</summary>
    public ulong[] Columns => [.. Data, .. Enumerable.Range(0, Stripes).Select(stripe => 1UL << stripe)];

    /// <summary>Reads a word for each data device, with a letter for each of its stripes.</summary>
    public static ColumnTable FromLetters(string words)
    {
        ulong[] data = [.. words.Split(' ').Select(word => word.Aggregate(0UL, (bits, letter) => bits | (1UL << Letters.IndexOf(letter))))];
        return new ColumnTable(BitOperations.Log2(data.Max()) + 1, data);
    }

    public string ToLetters() =>
        string.Join(' ', Data.Select(column => string.Concat(Letters.Where((_, stripe) => IsIn(column, stripe)))));

    /// <summary>The same with the data devices in rising order of their columns, so that a short band touches few stripes.</summary>
    public ColumnTable Sorted() => this with { Data = [.. Data.Order()] };

    public Layout ToLayout() => new(Devices, 1, [.. Enumerable.Range(0, Stripes).Select(StripeAt)]);

    private static bool IsIn(ulong column, int stripe) => ((column >> stripe) & 1) != 0;

    private Stripe StripeAt(int stripe) =>
        new(Data.Length + stripe, [.. Enumerable.Range(0, Data.Length).Where(device => IsIn(Data[device], stripe))]);
}
