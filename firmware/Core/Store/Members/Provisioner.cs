using System;
using XorPod.Core.Chips;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Takes the least worn extent on each of several chips, erases them together and gives them their headers.
/// An extent is always erased when it is taken, since one that reads as blank may be half erased.
///
/// Invariant: a group's extent counts its erase in the commit that first names it. So a header that is ahead of the
/// table marks an extent which a torn commit may name.
/// </summary>
internal sealed class Provisioner(Enclosure enclosure, ArrayTables tables, Roster roster, ChipHealth health)
{
    private const int Attempts = 3;
    private const int AnyExtent = -1;

    private readonly ExtentTable _extents = tables.Extents;
    private readonly int[] _erased = new int[Numbers.Max(tables.Geometry.Devices, tables.Geometry.JournalCopies)];

    /// <summary>Starts the header that the extents will get.</summary>
    public ExtentHeader Begin(ExtentKind kind, int owner)
    {
        ExtentHeader header = enclosure.NewHeader;
        header.Begin(kind);
        header[HeaderField.Owner] = owner;
        if (kind != ExtentKind.Journal)
        {
            tables.Lineage.Sign(header);
        }

        return header;
    }

    /// <summary>Sets each place to a ready extent on the matching chip, or to none. A named extent is taken only if it is free.</summary>
    public void Provide(int[] chips, int[] places, int extent = AnyExtent)
    {
        Array.Clear(places, 0, places.Length);
        for (int attempt = 0; attempt < Attempts && EraseMissing(chips, places, extent); attempt++)
        {
            for (int index = 0; index < chips.Length; index++)
            {
                if (_erased[index] != Place.None && WriteHeader(index, _erased[index]))
                {
                    places[index] = _erased[index];
                }
            }
        }
    }

    /// <summary>Counts the erases of provided extents.</summary>
    public void Claim(int[] places)
    {
        foreach (int place in places)
        {
            if (place != Place.None)
            {
                health.CountErase(place);
            }
        }
    }

    private bool EraseMissing(int[] chips, int[] places, int extent)
    {
        WriteBatch batch = enclosure.Batch;
        batch.Clear();
        for (int index = 0; index < chips.Length; index++)
        {
            Socket? socket = chips[index] == Socket.NoChip || places[index] != Place.None ? null : roster.SocketOf(chips[index]);
            _erased[index] = Place.None;

            // The chip is asked its name before each erase, in case it has been swapped for somebody else's.
            if (socket == null || !enclosure.Bank.Confirm(socket) || socket.Chip == Socket.NoChip)
            {
                continue;
            }

            _erased[index] = Take(socket, extent);
            if (_erased[index] != Place.None)
            {
                int address = Place.AddressOn(socket, _erased[index]);
                socket.Label.NoteErase(address);
                batch.AddErase(socket, address, socket.Label.ExtentBytes, index);
            }
        }

        batch.Erase();
        for (int at = 0; at < batch.Count; at++)
        {
            ChipWrite erase = batch.Writes[at];
            if (erase.Result != ChipResult.Done)
            {
                GiveBack(erase.Socket, _erased[erase.Tag]);
                _erased[erase.Tag] = Place.None;
            }
            else if (erase.EraseWasTimed)
            {
                health.NoteEraseTime(Place.Chip(_erased[erase.Tag]), erase.EraseMicroseconds);
            }
        }

        return batch.Count > 0;
    }

    // While a chip has no extent in use, one header is left alone so that a power cut cannot take its name.
    private int Take(Socket socket, int extent)
    {
        int anchor = _extents.TakenOn(socket.Chip) > 0 ? -1 : socket.Label.AnchorAddress / socket.Label.ExtentBytes;
        int spared = Place.None;
        int place = Choose(socket.Chip, extent, anchor);

        // If the new header failed, the chip would be nobody's.
        if (place != Place.None && roster.HoldsLastName(socket, Place.Extent(place)))
        {
            anchor = Place.Extent(place);
            place = Choose(socket.Chip, extent, anchor) is not Place.None and var other ? other
                : socket.FailedWritesInARow == 0 ? place
                : Place.None;
        }

        while (place != Place.None && TornCommitMayName(socket, place))
        {
            spared = place;
            _extents.Mark(spared, ExtentUse.Held);
            place = Choose(socket.Chip, extent, anchor);
        }

        // With nothing else left, going on matters more than a commit that was never acknowledged.
        place = place == Place.None ? spared : place;
        if (place != Place.None)
        {
            tables.Invariant.That(!_extents.IsUsed(place) && socket.Label.ArrayId == tables.ArrayId, Rule.OnlyFreeExtentsAreErased);
            tables.Invariant.That(!socket.IsSetAside, Rule.ChipsSetAsideAreNotWritten);
            _extents.Mark(place, ExtentUse.Used);

            // The table misses the erases that were never committed, but the header has them.
            _extents.RaiseErases(place, ErasesByHeader(socket, place));
        }

        return place;
    }

    private int Choose(int chip, int extent, int anchor) =>
        extent == AnyExtent ? _extents.LeastWorn(chip, anchor)
        : extent != anchor && _extents.IsAvailable(Place.Of(chip, extent)) ? Place.Of(chip, extent)
        : Place.None;

    // A commit that this mount could not read may read at the next, until a new segment has cut it off.
    private bool TornCommitMayName(Socket socket, int place) =>
        enclosure.NewHeader.Kind == ExtentKind.Journal && ErasesByHeader(socket, place) > _extents.ErasesOf(place)
        && enclosure.Bank.Header.Kind == ExtentKind.Group;

    private int ErasesByHeader(Socket socket, int place)
    {
        ExtentHeader old = enclosure.Bank.Header;
        return enclosure.Bank.ReadHeader(socket, Place.AddressOn(socket, place)) && socket.Label.Names(old)
            ? old[HeaderField.EraseCount] - tables.Chips.Get(socket.Chip, ChipField.EarlierErases)
            : 0;
    }

    private bool WriteHeader(int index, int place)
    {
        if (enclosure.NewHeader.Kind == ExtentKind.Group)
        {
            enclosure.NewHeader[HeaderField.Number] = index;
        }

        Socket? socket = roster.SocketAt(place);
        int erases = tables.Chips.Get(Place.Chip(place), ChipField.EarlierErases) + _extents.ErasesOf(place) + 1;
        if (socket != null && enclosure.WriteHeader(socket, Place.AddressOn(socket, place), erases))
        {
            return true;
        }

        GiveBack(socket, place);
        return false;
    }

    private void GiveBack(Socket? socket, int place)
    {
        _extents.Mark(place, ExtentUse.Free);
        health.CountErase(place);
        if (socket != null)
        {
            health.CountWriteFailure(socket, place);
        }

        // The counts are dropped once their room in the commit is full, and the same bad extent would then be taken for ever.
        if (!_extents.IsRetired(place))
        {
            _extents.Mark(place, ExtentUse.Doubtful);
        }
    }
}
