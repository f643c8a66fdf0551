using System;
using XorPod.Core.Chips;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>Learns what a chip holds from the places where extents can begin.</summary>
internal sealed class LabelScanner
{
    public const int SmallestExtentBytes = 16 * 1024;
    public const int UsualExtentBytes = Sampler.StartBytes;

    /// <summary>In the number field of a label of no array: the chip was blank, and has got nothing but labels.</summary>
    public const int OnlyLabelled = 1;

    private const int NotFound = -1;
    private const int SampleBytes = Sampler.SampleBytes;

    /// <summary>Set if a header read differently every time in the last scan, so that it may have been missed.</summary>
    public bool Wavered;

    private readonly SocketBank _bank;
    private readonly ExtentHeader _header;
    private readonly Sampler _sampler;
    private bool _sawOtherData;
    private bool _sawNewerFormat;

    public LabelScanner(SocketBank bank, IChecksum checksum)
    {
        _bank = bank;
        _header = bank.Header;
        _sampler = new Sampler(bank, checksum);
    }

    public static int ExtentBytesOn(ChipPart part, int nominalBytes) =>
        part.NeedsErase && !part.ReliesOnPartialErase ? Numbers.RoundUp(nominalBytes, part.EraseBytes) : nominalBytes;

    public SocketContents Scan(Socket socket, IChip device, ISegmentFinder? finder)
    {
        _sawOtherData = _sawNewerFormat = Wavered = false;
        socket.NewerArrayId = 0;
        socket.NameAddress = Socket.NoAddress;
        socket.Label.Clear();
        if (!FindLabel(socket, device))
        {
            if (_sawNewerFormat)
            {
                return SocketContents.NewerFormat;
            }

            bool isUsed = socket.NameAddress == Socket.NoAddress
                ? _sawOtherData || _sampler.StartHoldsData(socket, device.Part)
                : _sampler.ShowsLaterUse(socket, device);
            return isUsed ? SocketContents.OtherData : SocketContents.Blank;
        }

        bool wasLeftBlank = WasLeftBlank(device.Part);
        AdmitTableSize(socket, device.Part);
        int size = device.Part.SizeBytes;

        // The first header may be another chip's, put here by a misdirected write.
        int dissenter = ReadAllHeaders(socket, size, finder);
        if (dissenter != NotFound && _bank.ReadHeader(socket, dissenter))
        {
            socket.NameAddress = Socket.NoAddress;
            ReadAllHeaders(socket, size, finder);
        }

        // One header of a later version is enough, since the others may be all that is left of an older state.
        if (socket.NewerArrayId == socket.Label.ArrayId && _sawNewerFormat)
        {
            socket.NameAddress = Socket.NoAddress;
            socket.Label.Clear();
            return SocketContents.NewerFormat;
        }

        if (wasLeftBlank && socket.Label.ArrayId == 0 && _sampler.ShowsLaterUse(socket, device))
        {
            socket.Label.Clear();
            return SocketContents.OtherData;
        }

        device.Part.ReliesOnPartialErase =
            device.Part.HasPartialErase && socket.Label.ArrayId != 0 && socket.Label.ExtentBytes % device.Part.EraseBytes != 0;
        device.Part.WornBytes = socket.Label.WornBytesOn(device.Part);
        return SocketContents.Labelled;
    }

    // A burn-in that is under way, or that found a bad chip or new bad blocks, may leave anything.
    private bool WasLeftBlank(ChipPart part) => (BurnInVerdict)(_header[HeaderField.BurnIn] & 0xFF) switch
    {
        BurnInVerdict.Good => true,
        BurnInVerdict.Suspect => part.Kind != ChipKind.Nand,
        BurnInVerdict.Unknown => _header[HeaderField.Number] == OnlyLabelled,
        _ => false,
    };

    // Small extents are sought last, because inside a large extent those places hold users' bytes.
    // Release 1.0 took the 4 KiB erase to work everywhere, so its extents may also begin inside an erase block.
    private bool FindLabel(Socket socket, IChip device)
    {
        ChipPart part = device.Part;
        int startBytes = Numbers.Min(part.SizeBytes, UsualExtentBytes);
        return FindHeader(socket, device, ExtentBytesOn(part, UsualExtentBytes), part.SizeBytes)
            || FindHeader(socket, device, ExtentBytesOn(part, SmallestExtentBytes), startBytes)
            || (part.HasPartialErase && FindHeader(socket, device, UsualExtentBytes, part.SizeBytes))
            || (part.HasPartialErase && FindHeader(socket, device, SmallestExtentBytes, startBytes));
    }

    // Release 1.0 took the size from the SFDP table. Where the id gives less, the header would show again that far on if it were right.
    private void AdmitTableSize(Socket socket, ChipPart part)
    {
        if (part.ReachBytes <= part.SizeBytes || _header[HeaderField.ArrayId] == 0)
        {
            return;
        }

        int address = _header[HeaderField.Address];
        var echo = new byte[ExtentHeader.SizeBytes];
        if (_bank.Read(socket, address + part.SizeBytes, echo, echo.Length)
            && BitConverter.ToInt32(echo, (int)HeaderField.Checksum) != _header[HeaderField.Checksum])
        {
            part.SizeBytes = part.ReachBytes;
        }
    }

    private bool FindHeader(Socket socket, IChip device, int strideBytes, int endAddress)
    {
        for (int address = 0; address <= endAddress - SampleBytes; address += strideBytes)
        {
            // A read that delivers nothing must not leave the last sample to be judged again.
            _header[HeaderField.Magic] = 0;
            bool wasRead = _bank.Read(socket, address, _header.Buffer, SampleBytes);
            if (wasRead && _header.IsValidAt(address))
            {
                socket.NameAddress = address;
                return true;
            }

            if (wasRead && _header[HeaderField.Magic] == ExtentHeader.Magic && _bank.BlankMark.IsIn(_header.Buffer))
            {
                socket.NameAddress = address;
            }

            if (!(wasRead && NoteIfNewer(socket)) && !_sawOtherData && !_sampler.IsBlank(device.Part))
            {
                _sawOtherData = !device.IsMarkedBad(address);
            }
        }

        return false;
    }

    private bool NoteIfNewer(Socket socket)
    {
        bool isNewer = _header[HeaderField.Version] > ExtentHeader.FormatVersion && _header.IsIntact;
        if (isNewer)
        {
            _sawNewerFormat = true;
            socket.NewerArrayId = _header[HeaderField.ArrayId];
        }

        return isNewer;
    }

    /// <returns>The address of a header that names another chip, if those are the majority.</returns>
    private int ReadAllHeaders(Socket socket, int sizeBytes, ISegmentFinder? finder)
    {
        Label label = socket.Label;
        label.Take(_header);
        int lead = 0;
        int dissenter = NotFound;
        for (long address = 0; address <= sizeBytes - SampleBytes; address += label.ExtentBytes)
        {
            if (!_bank.ReadHeader(socket, (int)address))
            {
                Wavered |= _bank.Rereads.NeverAgreed;
                NoteIfNewer(socket);
                continue;
            }

            if (!label.Names(_header))
            {
                lead--;
                dissenter = (int)address;
                continue;
            }

            lead++;
            label.Note(_header);
            if (_header.Kind == ExtentKind.Journal)
            {
                finder?.Found(socket, _header);
            }
        }

        return lead < 0 ? dissenter : NotFound;
    }
}
