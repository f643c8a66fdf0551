using System;
using XorPod.Core.Chips;
using XorPod.Core.Health;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Tries whether an extent that nothing uses can be erased and can store both ones and zeros in every slot. A failed trial is
/// charged to nobody, since it only confirms what is already counted.
/// </summary>
internal sealed class ExtentTrials(Enclosure enclosure, ArrayTables tables, Roster roster, ChipHealth health)
{
    private const long RescuePauseMicroseconds = 10_000_000;
    private const long SiftPauseMicroseconds = 600_000_000;
    private const long LongestSiftMicroseconds = 5_000_000;
    private const int StrikesToRetire = 3;
    private const int ChecksumOffset = Slot.SizeBytes - 4;

    private readonly ExtentTable _extents = tables.Extents;
    private long _nextRescueMicroseconds;
    private long _nextSiftMicroseconds;

    public int Setbacks => health.Setbacks;

    /// <summary>The host is waiting. This is time for all of NAND's extents, where bad blocks are common, but for few of NOR's.</summary>
    public bool SiftHasTime => enclosure.Clock.NowMicroseconds < _nextSiftMicroseconds - SiftPauseMicroseconds + LongestSiftMicroseconds;

    /// <summary>
    /// Whether an extent is retired and could come back. One with a maker's bad-block mark must never be erased. The label is asked
    /// about worn blocks, since a chip that was reset for being stuck has a new driver, which knows of none.
    /// </summary>
    public bool AwaitsTrial(int place) =>
        _extents.IsRetired(place) && _extents.IsFree(place) && roster.SocketAt(place) is { IsSetAside: false, Device: { } device } socket
        && !Labeller.IsMarkedBad(device, Place.AddressOn(socket, place), socket.Label.ExtentBytes)
        && Place.AddressOn(socket, place) + socket.Label.ExtentBytes <= device.Part.SizeBytes - socket.Label.WornBytesOn(device.Part);

    /// <summary>Tries the least worn free extent of a chip that may be tried. A chip with none has nothing to fail.</summary>
    public bool ChipPasses(int chip)
    {
        int free = _extents.LeastWorn(chip, -1);
        if (free != Place.None && roster.SocketOf(chip) is { } socket && roster.HoldsLastName(socket, Place.Extent(free)))
        {
            free = _extents.LeastWorn(chip, Place.Extent(free));
        }

        return free == Place.None || Passes(free);
    }

    public bool Restore(int place) => Passes(place) && _extents.Restore(place);

    /// <summary>Finds one extent for each member that has none left, for a commit that cannot wait for the regular trials.</summary>
    public void Rescue()
    {
        if (enclosure.Clock.NowMicroseconds < _nextRescueMicroseconds)
        {
            return;
        }

        for (int chip = 0; chip < tables.Chips.Entries; chip++)
        {
            for (int extent = 0; extent < _extents.PerChip && _extents.FreeOn(chip) <= 0 && roster.IsWritableMember(chip); extent++)
            {
                if (AwaitsTrial(Place.Of(chip, extent)) && Restore(Place.Of(chip, extent)))
                {
                    tables.Events.Add(EventKind.ExtentsRestored, tables.Chips.Get(chip, ChipField.Socket), 1);
                }
            }
        }

        _nextRescueMicroseconds = enclosure.Clock.NowMicroseconds + RescuePauseMicroseconds;
    }

    /// <summary>Trying all free extents wears them, so in a spell of failing writes it is done only now and then.</summary>
    public bool TakeTurnToSift()
    {
        long now = enclosure.Clock.NowMicroseconds;
        bool isDue = now >= _nextSiftMicroseconds;
        _nextSiftMicroseconds = isDue ? now + SiftPauseMicroseconds : _nextSiftMicroseconds;
        return isDue;
    }

    /// <summary>Whether an extent erases in as many tries as would retire it.</summary>
    public bool Erases(int place)
    {
        bool erases = false;
        for (int attempt = 0; attempt < StrikesToRetire && !erases && ConfirmedSocketOf(place) is { } socket; attempt++)
        {
            erases = Erase(socket, place);
            if (erases)
            {
                WriteLabel(socket, place);
            }
        }

        return erases;
    }

    public void Retire(int place)
    {
        for (int strike = 0; strike < StrikesToRetire && roster.SocketAt(place) is { } socket; strike++)
        {
            health.Strike(socket, place);
        }
    }

    private bool Passes(int place)
    {
        if (ConfirmedSocketOf(place) is not { } socket)
        {
            return false;
        }

        int address = Place.AddressOn(socket, place);
        bool passes = Erase(socket, place) && WriteLabel(socket, place);
        for (int slot = 0; slot < tables.Shape.SegmentRecords && passes; slot++)
        {
            int slotAddress = address + tables.Shape.FirstSlotOffset + (slot * Slot.SizeBytes);
            passes = HoldsOnes(socket, slotAddress) && Stores(socket, slotAddress, fill: 0);
        }

        // A chip that stayed busy has been reset, and may have been found to be gone.
        return enclosure.Bank.Confirm(socket) && passes;
    }

    private Socket? ConfirmedSocketOf(int place) =>
        roster.SocketAt(place) is { } socket && enclosure.Bank.Confirm(socket) && socket.Chip != Socket.NoChip
        && !roster.HoldsLastName(socket, Place.Extent(place))
            ? socket
            : null;

    private bool Erase(Socket socket, int place)
    {
        tables.Invariant.That(!_extents.IsUsed(place), Rule.OnlyFreeExtentsAreErased);
        int address = Place.AddressOn(socket, place);
        WriteBatch batch = enclosure.Batch;
        socket.Label.NoteErase(address);
        batch.Clear();
        batch.AddErase(socket, address, socket.Label.ExtentBytes, 0);
        batch.Erase();
        health.CountErase(place);
        return batch.Writes[0].Result == ChipResult.Done;
    }

    private bool WriteLabel(Socket socket, int place)
    {
        enclosure.NewHeader.Begin(ExtentKind.Label);
        tables.Lineage.Sign(enclosure.NewHeader);
        int erases = tables.Chips.Get(Place.Chip(place), ChipField.EarlierErases) + _extents.ErasesOf(place);
        return enclosure.WriteHeader(socket, Place.AddressOn(socket, place), erases);
    }

    private bool HoldsOnes(Socket socket, int address)
    {
        if (socket.Device is not { Part.NeedsErase: true })
        {
            return Stores(socket, address, fill: -1);
        }

        byte[] buffer = Filled(-1);
        uint ones = enclosure.Checksum.Crc32(buffer, 0, Slot.SizeBytes);
        return enclosure.Bank.Read(socket, address, buffer, Slot.SizeBytes) && enclosure.Checksum.Crc32(buffer, 0, Slot.SizeBytes) == ones;
    }

    private bool Stores(Socket socket, int address, int fill)
    {
        byte[] buffer = Filled(fill);
        Numbers.PutWord(buffer, ChecksumOffset, (int)enclosure.Checksum.Crc32(buffer, 0, ChecksumOffset));
        enclosure.Batch.Clear();
        enclosure.Batch.AddProgram(socket, address, buffer, Slot.SizeBytes, ChecksumOffset, 0);
        enclosure.Batch.Program();
        return enclosure.Batch.Writes[0].Result == ChipResult.Done;
    }

    // Doubling by native copies, since a loop over the bytes would take a thousand times as long.
    private byte[] Filled(int word)
    {
        byte[] buffer = enclosure.NewHeader.Buffer;
        Numbers.PutWord(buffer, 0, word);
        for (int filled = 4; filled < buffer.Length; filled *= 2)
        {
            Array.Copy(buffer, 0, buffer, filled, Numbers.Min(filled, buffer.Length - filled));
        }

        return buffer;
    }
}
