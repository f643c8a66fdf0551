using System;
using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store;

/// <summary>
/// Takes the least worn extent on each of several chips, erases them together and gives them their headers.
/// An extent is always erased when it is taken, since one that reads as blank may be half erased.
/// </summary>
internal sealed class Provisioner(Enclosure enclosure, ArrayTables tables, Roster roster, ChipHealth health)
{
    private const int Attempts = 3;

    private readonly ExtentTable _extents = tables.Extents;
    private readonly int[] _erased = new int[Numbers.Max(tables.Geometry.Devices, tables.Geometry.JournalCopies)];

    /// <summary>Starts the header that the extents will get.</summary>
    public ExtentHeader Begin(ExtentKind kind, int owner, int stamp)
    {
        ExtentHeader header = enclosure.NewHeader;
        header.Begin(kind);
        header[HeaderField.Owner] = owner;
        header[HeaderField.Stamp] = stamp;
        return header;
    }

    /// <summary>Sets each place to a ready extent on the matching chip, or to none.</summary>
    public void Provide(int[] chips, int[] places)
    {
        Array.Clear(places, 0, places.Length);
        for (int attempt = 0; attempt < Attempts && EraseMissing(chips, places); attempt++)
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

    private bool EraseMissing(int[] chips, int[] places)
    {
        WriteBatch batch = enclosure.Batch;
        batch.Clear();
        for (int index = 0; index < chips.Length; index++)
        {
            Socket? socket = chips[index] == Socket.NoChip || places[index] != Place.None ? null : roster.SocketOf(chips[index]);
            _erased[index] = socket != null && enclosure.Bank.Confirm(socket) && socket.Chip != Socket.NoChip ? Take(socket) : Place.None;
            if (_erased[index] != Place.None)
            {
                batch.AddErase(socket!, Place.AddressOn(socket!, _erased[index]), socket!.Label.ExtentBytes, index);
            }
        }

        batch.Erase();
        for (int at = 0; at < batch.Count; at++)
        {
            ChipWrite erase = batch.Writes[at];
            health.CountErase(_erased[erase.Tag], erase.Result == ChipResult.Done ? erase.EraseMicroseconds : 0);
            if (erase.Result != ChipResult.Done)
            {
                GiveBack(erase.Socket, _erased[erase.Tag]);
                _erased[erase.Tag] = Place.None;
            }
        }

        return batch.Count > 0;
    }

    // While a chip has no extent in use, one header is left alone so that a power cut cannot take its name.
    private int Take(Socket socket)
    {
        int anchor = _extents.TakenOn(socket.Chip) > 0 ? -1 : socket.Label.AnchorAddress / socket.Label.ExtentBytes;
        int place = _extents.LeastWorn(socket.Chip, anchor);
        if (place != Place.None)
        {
            _extents.Mark(place, ExtentUse.Used);
            RecoverEraseCount(socket, place);
        }

        return place;
    }

    // The table misses the erases that a power cut kept from being committed, but the header has them.
    private void RecoverEraseCount(Socket socket, int place)
    {
        ExtentHeader old = enclosure.Bank.Header;
        if (enclosure.Bank.ReadHeader(socket, Place.AddressOn(socket, place)) && socket.Label.Names(old))
        {
            _extents.RaiseErases(place, old[HeaderField.EraseCount] - tables.Chips.Get(socket.Chip, ChipField.EarlierErases));
        }
    }

    private bool WriteHeader(int index, int place)
    {
        if (enclosure.NewHeader.Kind == ExtentKind.Group)
        {
            enclosure.NewHeader[HeaderField.Number] = index;
        }

        Socket? socket = roster.SocketAt(place);
        int erases = tables.Chips.Get(Place.Chip(place), ChipField.EarlierErases) + _extents.ErasesOf(place);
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
        if (socket != null)
        {
            health.CountWriteFailure(socket, place);
        }
    }
}
