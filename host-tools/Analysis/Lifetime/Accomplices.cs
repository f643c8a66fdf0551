using System.Numerics;
using System.Runtime.InteropServices;
using XorPod.Analysis.Repairs;

namespace XorPod.Analysis.Lifetime;

/// <summary>Lists the working devices whose failure would bring the worst stripes nearer to loss. It serves one thread.</summary>
internal sealed class Accomplices
{
    private readonly List<int> _found = [];
    private readonly List<int> _missing = [];
    private int _nearest;

    /// <returns>
    /// A device once for each way in which it would. Empty if that singles none out, or one more failure is enough already.
    /// </returns>
    public ReadOnlySpan<int> Of(Enclosure enclosure)
    {
        RebuildMap map = enclosure.Map;
        int worst = enclosure.Damage.MostMissing;
        _found.Clear();
        _nearest = 0;
        foreach (Patch patch in enclosure.Damage.Patches)
        {
            for (int word = 0; word < map.Words && patch.Missing == worst; word++)
            {
                for (ulong bits = patch.Stripesets[word]; bits != 0; bits &= bits - 1)
                {
                    Search(enclosure, patch, map.Placed.Table!.Stripesets[(64 * word) + BitOperations.TrailingZeroCount(bits)]);
                    if (_found.Count > map.Placed.Devices || _nearest >= map.Placed.Code.Tolerance)
                    {
                        return [];
                    }
                }
            }
        }

        return CollectionsMarshal.AsSpan(_found);
    }

    private void Search(Enclosure enclosure, Patch patch, int[] stripeset)
    {
        if (enclosure.Map.Placed.Code.Groups is not null)
        {
            _nearest = patch.Missing;
            foreach (int device in stripeset)
            {
                Add(enclosure, device);
            }

            return;
        }

        _missing.Clear();
        foreach (ref Gap gap in patch.Gaps)
        {
            _missing.Add(stripeset.IndexOf(gap.Device));
        }

        foreach (int position in _missing)
        {
            foreach (int[] fatalSet in enclosure.Map.SmallestFatalSetsWith(position))
            {
                Consider(enclosure, fatalSet, stripeset);
            }
        }
    }

    /// <summary>Only the fatal sets with the most members missing count.</summary>
    private void Consider(Enclosure enclosure, int[] fatalSet, int[] stripeset)
    {
        int missing = 0;
        foreach (int position in fatalSet)
        {
            missing += _missing.Contains(position) ? 1 : 0;
        }

        if (missing > _nearest)
        {
            _found.Clear();
            _nearest = missing;
        }

        foreach (int position in missing == _nearest ? fatalSet : [])
        {
            Add(enclosure, stripeset[position]);
        }
    }

    private void Add(Enclosure enclosure, int device)
    {
        if (!enclosure.IsDown(device))
        {
            _found.Add(device);
        }
    }
}
