using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Turns repeated sightings of the same devices into one life each, watched from the first sighting to the last.</summary>
internal static class Snapshots
{
    /// <returns>The lives, and for each the row that describes its device: the one in which it failed, or else its oldest.</returns>
    public static (RowAges Lives, int[] Rows) Merge(RowAges ages, Column id, bool fromNew, Remarks remarks)
    {
        var byName = new Dictionary<string, Device>();
        for (int row = 0; row < id.Count; row++)
        {
            if (!byName.TryGetValue(id[row], out Device? device))
            {
                byName[id[row]] = device = id.IsBlank(row) ? throw id.Bad(row, "does not name a device.") : new Device();
            }

            device.See(row, ages.Times[row], ages.Failed[row], ages.Entries?[row] ?? double.NaN);
        }

        Device[] devices = [.. byName.Values.Where(device => device.Oldest >= 0)];
        remarks.Understood($"The {id.Count:N0} rows are snapshots of {byName.Count:N0} devices.");

        // A table that names each device once is a list of whole lives.
        bool entersLate = !fromNew && ages.Entries is null && byName.Count < id.Count;
        Report(byName, entersLate, remarks);
        if (entersLate)
        {
            remarks.Understood("Each is at risk from its age in its first snapshot. If all were watched from new, add --from-new.");
        }

        // A failure in a device's first snapshot came within the step before it.
        double[] steps = [.. devices.Where(device => device.Oldest > device.Youngest).Select(device => device.Step).Order()];
        double step = steps.Length == 0 ? double.PositiveInfinity : steps[steps.Length / 2];
        double FirstAge(Device device) =>
            device.Failed && device.Youngest == device.End ? Math.Max(0, device.End - step) : device.Youngest;
        var lives = new RowAges([.. devices.Select(device => device.End)], [.. devices.Select(device => device.Failed)], ages.Unit);
        if (entersLate || ages.Entries is not null)
        {
            lives = lives with { Entries = [.. devices.Select(device => entersLate ? FirstAge(device) : device.Entry)] };
        }

        return (lives, [.. devices.Select(device => device.Row)]);
    }

    private static void Report(Dictionary<string, Device> devices, bool entersLate, Remarks remarks)
    {
        void Tell(Action<string> tell, Func<Device, bool> isOdd, string what, string consequence)
        {
            string[] names = [.. devices.Where(pair => isOdd(pair.Value)).Select(pair => pair.Key)];
            if (names.Length > 0)
            {
                tell($"Devices {what}: {names.Length:N0}, such as '{Column.Shorten(names[0])}'. {consequence}");
            }
        }

        Tell(remarks.Warn, device => device.Oldest < 0, "with no age in any snapshot", "They are left out, with any failure of theirs.");
        Tell(remarks.Note, device => device.Oldest > device.End, "still seen after their failure", "Their lives end at the failure.");
        Tell(
            remarks.Warn,
            device => entersLate && device.Rose && device.Fell,
            "whose age both rises and falls down the rows",
            "Each is watched from its least age to its greatest. If a counter was reset or a name reused, mend those rows.");
    }

    private sealed class Device
    {
        private double _failedAt = double.PositiveInfinity;
        private double _previous = double.NaN;
        private int _sightings;

        public int Row { get; private set; }

        public bool Failed { get; private set; }

        public double Youngest { get; private set; } = double.PositiveInfinity;

        /// <summary>Negative until an age is seen.</summary>
        public double Oldest { get; private set; } = -1;

        public double Entry { get; private set; } = double.NaN;

        public bool Rose { get; private set; }

        public bool Fell { get; private set; }

        /// <summary>A drive that has died often reports no age, and then its last known age stands.</summary>
        public double End => Math.Min(_failedAt, Oldest);

        public double Step => (Oldest - Youngest) / (_sightings - 1);

        public void See(int row, double age, bool failed, double entry)
        {
            Failed |= failed;
            Entry = double.MinNumber(Entry, entry);
            if (double.IsNaN(age) || (age == 0 && failed && Oldest > 0))
            {
                return;
            }

            Row = (failed ? age < _failedAt : age > Oldest && age < _failedAt) ? row : Row;
            _failedAt = failed ? Math.Min(_failedAt, age) : _failedAt;
            (Youngest, Oldest) = (Math.Min(Youngest, age), Math.Max(Oldest, age));
            (Rose, Fell) = (Rose || age > _previous, Fell || age < _previous);
            (_previous, _sightings) = (age, _sightings + 1);
        }
    }
}
