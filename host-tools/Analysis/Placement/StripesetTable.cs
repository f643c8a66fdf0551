namespace XorPod.Analysis.Placement;

/// <summary>Which devices of an enclosure hold each stripeset. Entry i of a stripeset holds device i of the layout.</summary>
internal sealed class StripesetTable
{
    private readonly Seat[][] _seats;

    public StripesetTable(PlacementKind kind, int devices, int[][] stripesets)
    {
        Kind = kind;
        Devices = devices;
        Stripesets = stripesets;
        var counts = new int[devices];
        foreach (int device in stripesets.SelectMany(stripeset => stripeset))
        {
            counts[device]++;
        }

        _seats = Array.ConvertAll(counts, count => new Seat[count]);
        for (int stripeset = 0; stripeset < stripesets.Length; stripeset++)
        {
            foreach ((int position, int device) in stripesets[stripeset].Index())
            {
                _seats[device][^counts[device]--] = new Seat(stripeset, position);
            }
        }
    }

    public PlacementKind Kind { get; }

    public int Devices { get; }

    public int Width => Stripesets[0].Length;

    public int[][] Stripesets { get; }

    /// <summary>The stripesets that a device is in, in rising order.</summary>
    public Seat[] SeatsOf(int device) => _seats[device];
}
