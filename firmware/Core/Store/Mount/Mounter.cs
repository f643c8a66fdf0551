using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>Scans the chips, chooses among the arrays that they belong to, and opens one. Writes nothing.</summary>
internal sealed class Mounter(Enclosure enclosure, bool salvage, MountMode mode, int keptSocket)
{
    public MountedArray? Array;

    /// <summary>The array that was found, also if it could not be mounted; otherwise 0.</summary>
    public int ArrayId;

    /// <summary>The bank's count of changes when the chips were scanned.</summary>
    public int Changes;

    /// <summary>What the host could choose between, if anything.</summary>
    public PodSide[] Sides = new PodSide[0];

    /// <summary>When resolving, the other arrays, each followed by the rank that the kept one needs to win over it.</summary>
    public int[] Outranked = new int[0];

    private readonly SocketBank _bank = enclosure.Bank;
    private readonly HistoryChooser[] _arrays = new HistoryChooser[enclosure.Bank.Sockets.Length];
    private int _count;
    private bool _mustStartOver;

    private enum Merit
    {
        IsWhole,
        IsNotOverruled,
        HasAllMembers,
    }

    public Outcome Mount()
    {
        var sightings = new SegmentSightings(_bank);
        foreach (Socket socket in _bank.Sockets)
        {
            _bank.Identify(socket, sightings);
            socket.IsJudged = true;
        }

        Changes = _bank.Changes;
        Outcome outcome;
        do
        {
            Array = null;
            _mustStartOver = false;
            FindArrays(sightings);
            outcome = Choose();
        }
        while (_mustStartOver);

        foreach (Socket socket in _bank.Sockets)
        {
            if (Array == null)
            {
                socket.Chip = Socket.NoChip;
                socket.IsSetAside = false;
            }
        }

        return outcome;
    }

    private static Findings? FindingsOf(HistoryChooser array) => array.SideCount == 0 ? null : (array.Winner ?? array.Sides[0]).Findings;

    // An array that holds nothing and cannot be written is whole only in name.
    private static bool IsWhole(HistoryChooser array)
    {
        bool isWhole = false;
        for (int index = 0; index < array.SideCount; index++)
        {
            isWhole |= array.Sides[index].Findings is { IsWhole: true } findings && (findings.IsWritable || findings.UsedBlocks > 0);
        }

        return isWhole;
    }

    private static int RankOf(HistoryChooser array, HistoryChooser other) => FindingsOf(array) is { } own ? own.RankOver(other.ArrayId) : 0;

    private void FindArrays(SegmentSightings sightings)
    {
        _count = 0;
        int present = 0;
        foreach (Socket socket in _bank.Sockets)
        {
            present += socket.Contents == SocketContents.Nothing ? 0 : 1;
        }

        foreach (Socket socket in _bank.Sockets)
        {
            int arrayId = socket.Label.ArrayId;
            if (arrayId == 0 || !IsFirstOfItsArray(socket))
            {
                continue;
            }

            UnloadAllBut(null);
            var array = new HistoryChooser(enclosure, sightings, arrayId, salvage);
            _mustStartOver |= array.MustStartOver;

            // A stray chip among blank ones is foreign, unless it is a whole array by itself.
            bool isStray = present > 2 && _bank.CountChipsOf(arrayId) == 1 && FindingsOf(array) is not { IsWritable: true };
            if (array.Outcome != Outcome.Unformatted && !isStray)
            {
                _arrays[_count++] = array;
            }
        }
    }

    private bool IsFirstOfItsArray(Socket socket)
    {
        int first = 0;
        while (_bank.Sockets[first].Label.ArrayId != socket.Label.ArrayId)
        {
            first++;
        }

        return first == socket.Number;
    }

    private void UnloadAllBut(HistoryChooser? kept)
    {
        for (int index = 0; index < _count; index++)
        {
            if (_arrays[index] != kept)
            {
                _arrays[index].Unload();
            }
        }
    }

    private Outcome Choose()
    {
        ArrayId = 0;
        Sides = new PodSide[0];
        if (mode != MountMode.View)
        {
            KeepOnly(Merit.IsWhole);
        }

        PodSide[] rivals = new PodSide[0];
        if (mode == MountMode.Usual && _count > 1)
        {
            KeepOnly(Merit.IsNotOverruled);
            rivals = _count > 1 && IsWhole(_arrays[0]) ? SideReport.OfArrays(_bank, _arrays, _count) : rivals;
            KeepOnly(Merit.HasAllMembers);
        }

        HistoryChooser? array = mode == MountMode.Usual ? FindHighestRanked() : FindArrayOf(keptSocket);
        if (IsOutdone(array))
        {
            return Outcome.NewerFormat;
        }

        if (array == null)
        {
            Sides = SideReport.OfArrays(_bank, _arrays, _count);
            return mode != MountMode.Usual ? Outcome.Invalid : _count == 0 ? Outcome.Unformatted : Outcome.Conflict;
        }

        ArrayId = array.ArrayId;
        foreach (PodSide rival in rivals)
        {
            rival.IsServed = rival.ArrayId == ArrayId;
        }

        // A whole array that loses is shown as a side, so that it is never hidden in silence.
        Sides = array.SideCount > 1 ? SideReport.OfHistories(_bank, array) : rivals;
        return Open(array);
    }

    private bool Has(HistoryChooser array, Merit merit) => merit switch
    {
        Merit.IsWhole => IsWhole(array),
        Merit.IsNotOverruled => !IsOverruled(array),
        _ => FindingsOf(array) is { HasAllMembers: true },
    };

    private bool IsOverruled(HistoryChooser array)
    {
        bool isOverruled = false;
        for (int index = 0; index < _count; index++)
        {
            isOverruled |= RankOf(_arrays[index], array) is >= Strangers.ChosenRank and var rank && rank > RankOf(array, _arrays[index]);
        }

        return isOverruled;
    }

    /// <summary>Drops the arrays that lack a merit, if that leaves any.</summary>
    private void KeepOnly(Merit merit)
    {
        int kept = 0;
        for (int index = 0; index < _count; index++)
        {
            HistoryChooser array = _arrays[index];
            if (Has(array, merit))
            {
                _arrays[index] = _arrays[kept];
                _arrays[kept++] = array;
            }
        }

        for (; kept > 0 && _count > kept; _count--)
        {
            _arrays[_count - 1].Unload();
        }
    }

    private HistoryChooser? FindHighestRanked()
    {
        for (int index = 0; index < _count; index++)
        {
            bool outranksAll = true;
            for (int other = 0; other < _count; other++)
            {
                outranksAll &= other == index || RankOf(_arrays[index], _arrays[other]) > RankOf(_arrays[other], _arrays[index]);
            }

            if (outranksAll)
            {
                return _arrays[index];
            }
        }

        return null;
    }

    private HistoryChooser? FindArrayOf(int socket)
    {
        for (int index = 0; index < _count; index++)
        {
            if (_arrays[index].ArrayId == _bank.Sockets[socket].Label.ArrayId)
            {
                return _arrays[index];
            }
        }

        return null;
    }

    /// <summary>Whether a later release has written this array, or other chips with no whole array to serve beside them.</summary>
    private bool IsOutdone(HistoryChooser? array)
    {
        bool isOutdone = array is { IsNewerFormat: true };
        foreach (Socket socket in _bank.Sockets)
        {
            isOutdone |= socket.Contents == SocketContents.NewerFormat
                && (array == null || socket.NewerArrayId == array.ArrayId || !IsWhole(array));
        }

        return isOutdone;
    }

    private Outcome Open(HistoryChooser array)
    {
        History? history = mode == MountMode.Usual ? array.Winner : array.SideOf(keptSocket);
        if (history == null)
        {
            return mode == MountMode.Usual ? array.Outcome : Outcome.Invalid;
        }

        NoteOutranked(array);
        UnloadAllBut(array);

        // The other arrays were judged on the same sockets, so the matches of an earlier load no longer hold.
        if (_bank.CountChipsOf(ArrayId) + _bank.CountChipsOf(0) < _bank.Sockets.Length)
        {
            array.Unload();
        }

        Array = array.Open(history, mode);
        _mustStartOver |= array.MustStartOver;
        return Array != null ? Outcome.Done : enclosure.Refuse(
            mode == MountMode.Usual ? array.Outcome : history.Findings!.Outcome, history.Findings!.Detail);
    }

    private void NoteOutranked(HistoryChooser kept)
    {
        Outranked = new int[2 * (_count - 1)];
        for (int index = 0, word = 0; index < _count; index++)
        {
            if (_arrays[index] != kept)
            {
                Outranked[word++] = _arrays[index].ArrayId;
                Outranked[word++] = Numbers.Max(RankOf(_arrays[index], kept) + 1, Strangers.ChosenRank);
            }
        }
    }
}
