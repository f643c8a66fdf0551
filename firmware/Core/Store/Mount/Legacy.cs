using System.Collections;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Members;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Mount;

/// <summary>
/// What carries over from the histories that lose to the one that wins: the latest policy, the highest wear, the trouble in their
/// records of service, and word of members that the winner has never heard of.
/// </summary>
internal sealed class Legacy(SocketBank bank)
{
    private const int FirstWord = (int)Setting.WearPercent;
    private const int Words = (int)Setting.PolicyMinutes - FirstWord + 1;

    private readonly int[] _policy = new int[Words];
    private readonly int[] _earlierErases = new int[bank.Sockets.Length];

    /// <summary>The serial numbers of a loser's absent members, where those could stand alone.</summary>
    private readonly int[] _absentees = new int[Geometry.MaxDevices];
    private int _absenteeCount;
    private bool _missesStrays;
    private readonly ArrayList _services = new();

    public void TakeFrom(ArrayTables? tables)
    {
        if (tables == null)
        {
            return;
        }

        bool isLater = tables.Settings[Setting.PolicyMinutes] > _policy[Words - 1];
        for (int word = 0; word < Words && isLater; word++)
        {
            _policy[word] = tables.Image.Get(FirstWord + word);
        }

        _services.Add(ServicePast.Describe(tables, missingMembers: 0));
        var roster = new Roster(bank, tables);
        foreach (Socket socket in bank.Sockets)
        {
            if (roster.Knows(socket))
            {
                int erases = tables.Chips.Get(socket.Label.Chip, ChipField.EarlierErases);
                _earlierErases[socket.Number] = Numbers.Max(_earlierErases[socket.Number], erases);
            }
        }

        _missesStrays |= Absentees.MissesStrays(bank, tables, roster);
        bool[] isPresent = roster.FindPresent();
        bool couldStandAlone = Absentees.CouldStandAlone(tables, isPresent);
        for (int member = 0; member < tables.Geometry.Members && couldStandAlone && _absenteeCount < _absentees.Length; member++)
        {
            int chip = tables.Chips.ChipOf(member);
            if (!isPresent[chip])
            {
                _absentees[_absenteeCount++] = tables.Chips.Get(chip, ChipField.Serial);
            }
        }
    }

    /// <summary>These go in as counters do, so that they are part of the first commit, which may overwrite their source.</summary>
    public void GiveTo(ArrayTables tables)
    {
        Image image = tables.Image;
        int changedBefore = image.ChangedCount;
        bool isLater = _policy[Words - 1] > tables.Settings[Setting.PolicyMinutes] && image.HasAllowanceFor(Words);
        for (int word = 0; word < Words && isLater; word++)
        {
            image.SetIfRoom(FirstWord + word, _policy[word]);
        }

        foreach (PodService service in _services)
        {
            tables.Service.TakeTrouble(service);
        }

        if (_missesStrays)
        {
            image.SetIfRoom((int)Setting.HasUnknownRivals, 1);
        }
        else if (tables.Settings[Setting.HasUnknownRivals] == 0)
        {
            image.SetIfRoom((int)Setting.HasUnknownRivals, Absentees.PrintOfStrays(bank, tables, new Roster(bank, tables)));
        }

        for (int index = 0; index < _absenteeCount; index++)
        {
            if (!tables.Chips.HasServed(_absentees[index]))
            {
                image.SetIfRoom((int)Setting.HasUnknownRivals, 1);
            }
        }

        foreach (Socket socket in bank.Sockets)
        {
            if (socket.Chip != Socket.NoChip)
            {
                GiveWear(tables, socket);
            }
        }

        image.HasNews |= isLater || image.ChangedCount > changedBefore;
    }

    // Each extent's header has its own count, which the table takes up when the extent is next erased. The highest cannot wait.
    private void GiveWear(ArrayTables tables, Socket socket)
    {
        int earlier = Numbers.Max(_earlierErases[socket.Number], tables.Chips.Get(socket.Chip, ChipField.EarlierErases));
        tables.Chips.SetIfRoom(socket.Chip, ChipField.EarlierErases, earlier);
        int extent = socket.Label.MostErasedAddress / socket.Label.ExtentBytes;
        if (extent < tables.Extents.PerChip && socket.Label.MaxEraseCount - earlier > tables.Extents.MaxErasesOn(socket.Chip))
        {
            tables.Extents.RaiseErases(Place.Of(socket.Chip, extent), socket.Label.MaxEraseCount - earlier);
        }
    }
}
