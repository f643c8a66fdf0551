using System.Numerics;
using System.Runtime.InteropServices;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;

namespace XorPod.Analysis.Repairs;

/// <summary>Finds the working devices that some stripe cannot do without, and how much hangs on each. It serves one thread.</summary>
internal sealed class Danger(RebuildMap firstMap)
{
    private const int EveryDevice = -1;

    private readonly double[] _lostDevices = new double[firstMap.Placed.Devices];
    private readonly List<int> _vital = [];
    private readonly int[] _positions = new int[firstMap.Placed.Width];
    private readonly Dictionary<LayoutModel, (FailureSet Trial, Suspects Suspects)> _tools = [];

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
                    for (ulong bits = patch.Stripesets[word] & (only == EveryDevice ? ~0UL : map.StripesetsOf(only)[word]);
                        bits != 0;
                        bits &= bits - 1)
                    {
                        SurveyStripeset(
                            enclosure,
                            patch,
                            map.Placed.Table!.Stripesets[(64 * word) + BitOperations.TrailingZeroCount(bits)],
                            only);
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
        double fatalOrders = code.Groups is null ? RobustnessTable.Quick(code).Rows[patch.Missing + 1].LossProbability : 1;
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
        if (enclosure.Map.Placed.Code.Groups is null)
        {
            SurveyXor(enclosure, patch, stripeset, only);
            return;
        }

        double left = LeastLeft(patch);
        foreach (int device in only == EveryDevice ? stripeset : new ReadOnlySpan<int>(in only))
        {
            Work++;
            Note(enclosure, device, left, patch.Missing + 1);
        }
    }

    private void SurveyXor(Enclosure enclosure, Patch patch, int[] stripeset, int only)
    {
        LayoutModel code = enclosure.Map.Placed.Code;
        if (!_tools.TryGetValue(code, out (FailureSet Trial, Suspects Suspects) tools))
        {
            _tools[code] = tools = (code.NewFailureSet(), new Suspects(code));
        }

        for (int index = 0; index < patch.Missing; index++)
        {
            _positions[index] = stripeset.IndexOf(patch.Gaps[index].Device);
        }

        ReadOnlySpan<int> missing = _positions.AsSpan(0, patch.Missing);
        bool trialHoldsMissing = false;
        Work += 2 * patch.Missing;
        foreach (int position in only == EveryDevice ? tools.Suspects.After(missing) : tools.Suspects.Only(stripeset.IndexOf(only)))
        {
            Work++;
            if (enclosure.IsDown(stripeset[position]))
            {
                continue;
            }

            trialHoldsMissing = trialHoldsMissing || !tools.Trial.LosesData(missing);
            if (tools.Trial.TryAdd(position))
            {
                tools.Trial.RemoveLast();
            }
            else
            {
                (double left, int devices) = FatalCore(patch, position, tools.Trial);
                Note(enclosure, stripeset[position], left, devices);
                trialHoldsMissing = false;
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
