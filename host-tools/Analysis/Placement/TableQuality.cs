namespace XorPod.Analysis.Placement;

/// <summary>Overlap, balance and rebuild spread, measured on the table itself.</summary>
/// <param name="MaxOverlap">The most devices that two stripesets share.</param>
/// <param name="StripesetsPerDevice">The balance.</param>
/// <param name="StripesetsPerPair">How often two devices meet; at most once means single overlap.</param>
/// <param name="RebuildHelpers">How many other devices share in the rebuild of a device that holds data.</param>
/// <param name="BusiestHelperShare">The part of a failed device's stripesets that its busiest helper is in, averaged over devices.</param>
internal sealed record TableQuality(
    int MaxOverlap,
    CountRange StripesetsPerDevice,
    CountRange StripesetsPerPair,
    CountRange RebuildHelpers,
    double BusiestHelperShare)
{
    public static TableQuality Of(StripesetTable table)
    {
        Neighbours[] used = NeighboursOfUsedDevices(table);
        bool allMeet = used.Length == table.Devices && used.All(device => device.Helpers == table.Devices - 1);
        int mostMeetings = used.Max(device => device.MostMeetings);
        int mostSeats = used.Max(device => device.Seats);
        return new TableQuality(
            mostMeetings > 1 ? LargestOverlap(table) : Math.Min(mostSeats - 1, 1),
            new CountRange(used.Length < table.Devices ? 0 : used.Min(device => device.Seats), mostSeats),
            new CountRange(allMeet ? used.Min(device => device.FewestMeetings) : 0, mostMeetings),
            new CountRange(used.Min(device => device.Helpers), used.Max(device => device.Helpers)),
            used.Average(device => (double)device.MostMeetings / device.Seats));
    }

    private static Neighbours[] NeighboursOfUsedDevices(StripesetTable table)
    {
        var meetings = new int[table.Devices];
        List<int> met = [];
        List<Neighbours> used = [];
        foreach (int device in Enumerable.Range(0, table.Devices).Where(device => table.SeatsOf(device).Length > 0))
        {
            foreach (Seat seat in table.SeatsOf(device))
            {
                foreach (int other in table.Stripesets[seat.Stripeset])
                {
                    if (other != device && meetings[other]++ == 0)
                    {
                        met.Add(other);
                    }
                }
            }

            used.Add(new Neighbours(
                table.SeatsOf(device).Length,
                met.Count,
                met.Min(other => meetings[other]),
                met.Max(other => meetings[other])));
            met.ForEach(other => meetings[other] = 0);
            met.Clear();
        }

        return [.. used];
    }

    private static int LargestOverlap(StripesetTable table)
    {
        // The complete placement is long, and has no two stripesets alike.
        int ceiling = table.Kind == PlacementKind.Complete ? table.Width - 1 : table.Width;
        var shared = new (int With, int Devices)[table.Stripesets.Length];
        int largest = 0;
        for (int stripeset = 1; stripeset < shared.Length && largest < ceiling; stripeset++)
        {
            foreach (int device in table.Stripesets[stripeset])
            {
                foreach (Seat seat in table.SeatsOf(device))
                {
                    if (seat.Stripeset == stripeset)
                    {
                        break;
                    }

                    ref (int With, int Devices) earlier = ref shared[seat.Stripeset];
                    earlier = (stripeset, earlier.With == stripeset ? earlier.Devices + 1 : 1);
                    largest = Math.Max(largest, earlier.Devices);
                }
            }
        }

        return largest;
    }

    private readonly record struct Neighbours(int Seats, int Helpers, int FewestMeetings, int MostMeetings);
}
