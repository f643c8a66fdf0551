using XorPod.Core.Chips;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Makes chips the array's own: labels them and gives them their entries. Each gets two labels, so that one is left while the
/// other's extent is being erased for use.
/// </summary>
internal sealed class Labeller(Enclosure enclosure, ArrayTables tables, Roster roster)
{
    private const int LabelAttempts = 8;
    private const int EndAttempts = 3;

    private readonly Wiper _wiper = new(enclosure);

    public static int CountMarkedBad(IChip device, int extentBytes, int extents)
    {
        int count = 0;
        for (int extent = 0; extent < extents; extent++)
        {
            count += IsMarkedBad(device, extent * extentBytes, extentBytes) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Labels a wiped chip, and if that works, fills in its entry as a spare's.</summary>
    /// <param name="socket">The chip's socket.</param>
    /// <param name="chip">Its entry.</param>
    /// <param name="serial">Its new name.</param>
    /// <param name="triesEnd">Also require that its last extents store something.</param>
    public bool Enrol(Socket socket, int chip, int serial, bool triesEnd = false)
    {
        int earlierErases = socket.Label.MaxEraseCount + (socket.Label.Stamp > 0 ? 1 : 0);
        if (socket.Device is not { } device || !Name(socket, device, tables.ArrayId, chip, serial, earlierErases)
            || (triesEnd && !StoresNearEnd(socket, tables.Extents.PerChip / 2, tables.Extents.PerChip)))
        {
            enclosure.Bank.Identify(socket);
            return false;
        }

        FillEntry(socket, device, chip, earlierErases);
        roster.Match(socket);
        return true;
    }

    /// <summary>Whether a blank chip takes a label. It gets one of no array, so it still counts as blank.</summary>
    public bool TakesLabel(Socket socket)
    {
        _wiper.Wipe([socket], keepsNames: true);
        bool takes = socket.Device is { } device && Name(socket, device, arrayId: 0, chip: 0, enclosure.NewId(), earlierErases: 0);
        enclosure.Bank.Identify(socket);
        return takes;
    }

    /// <summary>
    /// Whether a labelled chip shows one of its headers at a second address, as a counterfeit does that is smaller than it says.
    /// Each write to it would read back well, and destroy an earlier one.
    /// </summary>
    public static bool Wraps(SocketBank bank, Socket socket, int extents)
    {
        ExtentHeader header = bank.Header;
        for (int extent = 1; extent < extents; extent++)
        {
            int address = extent * socket.Label.ExtentBytes;
            if (bank.Read(socket, address, header.Buffer, ExtentHeader.SizeBytes) && header.IsIntact && socket.Label.Names(header)
                && header[HeaderField.Address] is >= 0 and var own && own < address && header[HeaderField.Checksum] is var checksum
                && bank.ReadHeader(socket, own) && header[HeaderField.Checksum] == checksum)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether one of the last extents of a range that the array does not use yet stores anything, which a counterfeit's do not.
    /// The chip must be known not to wrap. The extent is left blank.
    /// </summary>
    public bool StoresNearEnd(Socket socket, int firstExtent, int endExtent)
    {
        bool stores = false;
        for (int extent = endExtent - 1, tries = 0; extent >= firstExtent && tries < EndAttempts && !stores; extent--)
        {
            if (socket.Device is { } device && roster.ExtentBytesOn(device.Part) is var bytes
                && !IsMarkedBad(device, extent * bytes, bytes) && extent * bytes != socket.NameAddress)
            {
                stores = Stores(socket, extent * bytes, device.Part);
                tries++;
            }
        }

        return stores;
    }

    /// <summary>Whether an extent has a maker's bad-block mark, or blocks that an endurance test has worn.</summary>
    public static bool IsMarkedBad(IChip device, int address, int extentBytes)
    {
        bool isBad = device.Part.WornBytes > 0 && address + extentBytes > device.Part.SizeBytes - device.Part.WornBytes;
        for (int offset = 0; device.Part.Kind == ChipKind.Nand && offset < extentBytes; offset += device.Part.EraseBytes)
        {
            isBad |= device.IsMarkedBad(address + offset);
        }

        return isBad;
    }

    private static bool ShareEraseBlock(ChipPart part, int one, int other) =>
        one == other || (one != Socket.NoAddress && part.NeedsErase && one / part.EraseBytes == other / part.EraseBytes);

    private bool Stores(Socket socket, int address, ChipPart part)
    {
        byte[] mark = enclosure.NewHeader.Buffer;
        int countBytes = Numbers.RoundUp(ExtentHeader.SizeBytes, part.ProgramUnitBytes);
        System.Array.Clear(mark, 0, mark.Length);
        Numbers.PutWord(mark, 4, (int)enclosure.Checksum.Crc32(mark, 0, 4));
        WriteBatch batch = enclosure.Batch;
        _wiper.Erase(socket, address);
        batch.Clear();
        batch.AddProgram(socket, address, mark, countBytes, checksumOffset: 4, tag: 0);
        int corrections = socket.UncountedCorrections;
        batch.Program();

        // NAND's ECC mends some failed programs, but a page that needs it at once is no sign of a sound chip.
        bool stores = batch.Writes[0].Result == ChipResult.Done && socket.UncountedCorrections == corrections;
        _wiper.Spoil(socket, address);
        return stores;
    }

    private bool Name(Socket socket, IChip device, int arrayId, int chip, int serial, int earlierErases)
    {
        // With no mark, what a failed label left on cells that were zero would look like somebody's data.
        if (socket is { Contents: SocketContents.Blank, NameAddress: Socket.NoAddress } && !device.Part.NeedsErase)
        {
            return false;
        }

        Label label = socket.Label;
        int burnIn = label.BurnIn;
        label.Clear();
        label.ArrayId = arrayId;
        label.Chip = chip;
        label.Serial = serial;
        label.BurnIn = burnIn;
        label.ExtentBytes = roster.ExtentBytesOn(device.Part);
        label.UnitBytes = tables.Shape.UnitBytes;
        socket.Contents = SocketContents.Labelled;
        socket.Chip = Socket.NoChip;
        socket.IsSetAside = false;
        bool isLabelled = WriteLabels(socket, device, earlierErases);
        if (isLabelled && Wraps(enclosure.Bank, socket, tables.Geometry.ExtentsPerChip))
        {
            // With the verdict that burn-in would give, it is never offered again.
            label.ArrayId = 0;
            label.BurnIn = (burnIn & ~0xFF) | (int)BurnInVerdict.Bad;
            WriteLabels(socket, device, earlierErases);
            isLabelled = false;
        }

        return isLabelled;
    }

    // What the chip was known by goes only once it has a new label elsewhere.
    private bool WriteLabels(Socket socket, IChip device, int earlierErases)
    {
        int old = socket.NameAddress;
        int first = WriteLabel(socket, device, earlierErases, sparedAddress: old);
        int second = first == Socket.NoAddress ? first : WriteLabel(socket, device, earlierErases, sparedAddress: first);
        if (second == Socket.NoAddress)
        {
            return false;
        }

        if (old != Socket.NoAddress && !ShareEraseBlock(device.Part, old, second))
        {
            _wiper.Spoil(socket, old);
        }

        socket.NameAddress = second;
        return socket.Device == device;
    }

    /// <returns>The address of the first extent that takes a label, or none.</returns>
    private int WriteLabel(Socket socket, IChip device, int earlierErases, int sparedAddress)
    {
        for (int extent = 0; extent < Numbers.Min(LabelAttempts, tables.Geometry.ExtentsPerChip) && socket.Device == device; extent++)
        {
            int address = extent * socket.Label.ExtentBytes;
            if (ShareEraseBlock(device.Part, sparedAddress, address) || IsMarkedBad(device, address, socket.Label.ExtentBytes))
            {
                continue;
            }

            bool isErased = _wiper.Erase(socket, address);
            enclosure.NewHeader.Begin(ExtentKind.Label);
            enclosure.NewHeader[HeaderField.Number] = socket.Label.ArrayId == 0 ? LabelScanner.OnlyLabelled : 0;
            Sampler.LeaveTailErased(enclosure.NewHeader.Buffer);
            if (isErased && enclosure.WriteHeader(socket, address, earlierErases) && socket.Device == device)
            {
                return address;
            }
        }

        return Socket.NoAddress;
    }

    private void FillEntry(Socket socket, IChip device, int chip, int earlierErases)
    {
        ChipTable chips = tables.Chips;
        for (int field = 0; field < ChipTable.EntryWords; field++)
        {
            chips.Set(chip, (ChipField)field, 0);
        }

        chips.Set(chip, ChipField.Serial, socket.Label.Serial);
        chips.Set(chip, ChipField.Role, (int)ChipRole.Spare);
        chips.Set(chip, ChipField.Socket, socket.Number);
        chips.Set(chip, ChipField.BurnIn, socket.Label.BurnIn);
        chips.Set(chip, ChipField.EarlierErases, earlierErases);
        for (int extent = 0; extent < tables.Geometry.ExtentsPerChip; extent++)
        {
            enclosure.Bank.Beat();
            tables.Extents.Reset(chip, extent, IsMarkedBad(device, extent * socket.Label.ExtentBytes, socket.Label.ExtentBytes));
        }

        tables.Extents.Tally(chip);
    }
}
