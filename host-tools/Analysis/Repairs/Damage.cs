using System.Numerics;

namespace XorPod.Analysis.Repairs;

/// <summary>The stripesets of an enclosure that miss anything, in patches. It allocates only while it grows.</summary>
internal sealed class Damage(RebuildMap map)
{
    /// <summary>The complete placement has a patch for each set of failed devices that the tolerance allows.</summary>
    private const int MostCompletePatches = 4096;

    private readonly bool _complete = map.Placed.Table is null;
    private readonly ulong[] _untouched = new ulong[map.Words];
    private Patch[] _patches = [];
    private int _count;

    public ReadOnlySpan<Patch> Patches => new(_patches, 0, _count);

    public int MostMissing
    {
        get
        {
            int most = 0;
            foreach (Patch patch in Patches)
            {
                most = Math.Max(most, patch.Missing);
            }

            return most;
        }
    }

    public void Clear() => _count = 0;

    public void CopyFrom(Damage other)
    {
        Clear();
        foreach (Patch patch in other.Patches)
        {
            NewPatch().CopyFrom(patch);
        }
    }

    /// <summary>How many of a patch's stripesets hold a working device.</summary>
    public double Shared(Patch patch, int device, int devicesDown)
    {
        if (_complete)
        {
            return patch.Count * Math.Min(1, (double)(map.Placed.Width - patch.Missing) / (map.Placed.Devices - devicesDown));
        }

        ReadOnlySpan<ulong> own = map.StripesetsOf(device);
        int shared = 0;
        for (int word = 0; word < own.Length; word++)
        {
            shared += BitOperations.PopCount(own[word] & patch.Stripesets[word]);
        }

        return shared;
    }

    public void Add(int device, int devicesDown)
    {
        map.StripesetsOf(device).CopyTo(_untouched);
        double untouched = map.Seats;
        foreach (Patch patch in Patches)
        {
            if (Shared(patch, device, devicesDown) is > 0 and double shared)
            {
                Patch hit = shared < patch.Count ? SplitOff(patch, device, shared) : patch;
                hit.Add(device);
                Exclude(_untouched, hit.Stripesets);
                untouched -= shared;
            }
        }

        if (untouched > 0)
        {
            Patch alone = NewPatch();
            _untouched.AsSpan().CopyTo(alone.Stripesets);
            alone.Count = untouched;
            alone.Add(device);
        }
    }

    /// <summary>Brings what is left of each gap up to a time at which none has ended yet.</summary>
    public void Advance(double now)
    {
        foreach (Patch patch in Patches)
        {
            foreach (ref Gap gap in patch.Gaps)
            {
                gap.Left = gap.PerHour > 0 ? (gap.EndsAt - now) * gap.PerHour : gap.Left;
            }
        }
    }

    public void CloseEndedGaps(double now)
    {
        for (int index = _count - 1; index >= 0; index--)
        {
            Patch patch = _patches[index];
            int missing = patch.Missing;
            for (int gap = missing - 1; gap >= 0; gap--)
            {
                if (patch.Gaps[gap].EndsAt <= now)
                {
                    patch.RemoveAt(gap);
                }
            }

            if (patch.Missing == 0 || (_complete && patch.Missing < missing && JoinsItsTwin(patch)))
            {
                (_patches[index], _patches[_count - 1]) = (_patches[_count - 1], patch);
                _count--;
            }
        }
    }

    private static void Exclude(ulong[] stripesets, ulong[] others)
    {
        for (int word = 0; word < stripesets.Length; word++)
        {
            stripesets[word] &= ~others[word];
        }
    }

    private Patch SplitOff(Patch patch, int device, double shared)
    {
        Patch part = NewPatch();
        part.CopyFrom(patch);
        ReadOnlySpan<ulong> own = map.StripesetsOf(device);
        for (int word = 0; word < own.Length; word++)
        {
            part.Stripesets[word] &= own[word];
        }

        Exclude(patch.Stripesets, part.Stripesets);
        (part.Count, patch.Count) = (shared, patch.Count - shared);
        return part;
    }

    /// <summary>Without this, the complete placement's patches would double with every failure.</summary>
    private bool JoinsItsTwin(Patch patch)
    {
        foreach (Patch twin in Patches)
        {
            if (twin != patch && twin.MissesTheSameAs(patch))
            {
                twin.Absorb(patch);
                return true;
            }
        }

        return false;
    }

    private Patch NewPatch()
    {
        if (_count == _patches.Length)
        {
            if (_complete && _count >= MostCompletePatches)
            {
                throw new ArgumentException(
                    "With so many devices down at once, "
                        + $"the complete placement has over {MostCompletePatches:N0} kinds of damaged stripe, the limit. Use draid.");
            }

            _patches = [.. _patches, .. Enumerable.Range(0, Math.Max(4, _count)).Select(_ => new Patch(map.Words))];
        }

        _patches[_count].Clear();
        return _patches[_count++];
    }
}
