using System.Numerics;
using System.Runtime.InteropServices;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Repairs;

/// <summary>Finds the working devices that some stripe cannot do without, and how much hangs on each. It serves one thread.</summary>
internal sealed class Danger(RebuildMap firstMap)
{
    private const int EveryDevice = -1;

    private readonly double[] _lostDevices = new double[firstMap.Placed.Devices];
    private readonly List<int> _vital = [];
    private readonly int[] _positions = new int[firstMap.Placed.Width];
    private readonly Dictionary<LayoutModel, (FailureSet Gaps, FailureSet Trial)> _sets = [];

    public ReadOnlySpan<int> VitalDevices => CollectionsMarshal.AsSpan(_vital);

    /// <summary>How much of the working devices cannot be done without, in devices.</summary>
    public double Exposure { get; private set; }

    /// <summary>The devices examined so far, as a measure of the time taken.</summary>
    public long Work { get; private set; }

    /// <summary>The data and parity that could never be rebuilt if this device failed, in devices.</summary>
    public double LostWith(int device) => _lostDevices[device];

    public void Survey(Enclosure enclosure, int only = EveryDevice)
    {
        foreach (int device in VitalDevices)
        {
            _lostDevices[device] = 0;
        }

        _vital.Clear();
        Exposure = 0;
        RebuildMap map = enclosure.Map;
        foreach (Patch patch in enclosure.Damage.Patches)
        {
            if (patch.Missing >= map.Placed.Code.Tolerance && map.Placed.Table is null)
            {
                SurveyComplete(enclosure, patch, only);
            }
            else if (patch.Missing >= map.Placed.Code.Tolerance)
            {
                for (int word = 0; word < map.Words; word++)
                {
                    for (ulong bits = patch.Stripesets[word] & (only == EveryDevice ? ~0UL : map.StripesetsOf(only)[word]); bits != 0; bits &= bits - 1)
                    {
                        SurveyStripeset(enclosure, patch, map.Placed.Table!.Stripesets[(64 * word) + BitOperations.TrailingZeroCount(bits)], only);
                    }
                }
            }
        }
    }

    private static double LeastLeft(Patch patch)
    {
        double least = 1;
        foreach (ref Gap gap in patch.Gaps)
        {
            least = Math.Min(least, gap.Left);
        }

        return least;
    }

    /// <summary>Every order of the devices is there, so the layout's smallest fatal sets all occur.</summary>
    private void SurveyComplete(Enclosure enclosure, Patch patch, int only)
    {
        LayoutModel code = enclosure.Map.Placed.Code;
        double fatalOrders = code.Groups is null ? code.QuickRobustness.Rows[patch.Missing + 1].LossProbability : 1;
        double seats = enclosure.Damage.Shared(patch, only, enclosure.Down.Length) * LeastLeft(patch) * fatalOrders;
        (int first, int end) = only == EveryDevice ? (0, _lostDevices.Length) : (only, only + 1);
        Work += end - first;
        for (int device = first; device < end; device++)
        {
            Note(enclosure, device, seats, patch.Missing + 1);
        }
    }

    private void SurveyStripeset(Enclosure enclosure, Patch patch, int[] stripeset, int only)
    {
        LayoutModel code = enclosure.Map.Placed.Code;
        int first = only == EveryDevice ? 0 : stripeset.IndexOf(only);
        int end = only == EveryDevice ? stripeset.Length : first + 1;
        Work += end - first + patch.Missing;
        if (code.Groups is not null)
        {
            double left = LeastLeft(patch);
            foreach (int device in stripeset.AsSpan(first..end))
            {
                Note(enclosure, device, left, patch.Missing + 1);
            }

            return;
        }

        if (!_sets.TryGetValue(code, out (FailureSet Gaps, FailureSet Trial) sets))
        {
            _sets[code] = sets = (code.NewFailureSet(), code.NewFailureSet());
        }

        sets.Gaps.Clear();
        for (int index = 0; index < patch.Missing; index++)
        {
            sets.Gaps.TryAdd(_positions[index] = stripeset.IndexOf(patch.Gaps[index].Device));
        }

        for (int position = first; position < end; position++)
        {
            if (enclosure.IsDown(stripeset[position]))
            {
                continue;
            }

            if (sets.Gaps.TryAdd(position))
            {
                sets.Gaps.RemoveLast();
            }
            else
            {
                (double left, int devices) = FatalCore(patch, position, sets.Trial);
                Note(enclosure, stripeset[position], left, devices);
            }
        }
    }

    /// <summary>The gaps without which the failure would be harmless. Only they are lost, and only where all of them are open.</summary>
    private (double Left, int Devices) FatalCore(Patch patch, int position, FailureSet trial)
    {
        (double left, int devices) = (1, 1);
        for (int index = 0; index < patch.Missing; index++)
        {
            int spared = _positions[index];
            _positions[index] = position;
            if (!trial.LosesData(_positions.AsSpan(0, patch.Missing)))
            {
                (left, devices) = (Math.Min(left, patch.Gaps[index].Left), devices + 1);
            }

            _positions[index] = spared;
        }

        Work += patch.Missing * patch.Missing;
        return devices > 1 ? (left, devices) : (LeastLeft(patch), patch.Missing + 1);
    }

    private void Note(Enclosure enclosure, int device, double seats, int devicesLost)
    {
        double exposure = seats / enclosure.Map.Seats;
        if (exposure > 0 && !enclosure.IsDown(device))
        {
            if (_lostDevices[device] == 0)
            {
                _vital.Add(device);
            }

            _lostDevices[device] += exposure * devicesLost;
            Exposure += exposure;
        }
    }
}
