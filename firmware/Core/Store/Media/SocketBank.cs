using XorPod.Core.Chips;

namespace XorPod.Core.Store.Media;

/// <summary>The enclosure's sockets: reads from them, and keeps track of which chip each one holds.</summary>
internal sealed class SocketBank
{
    private const long ShortestSwapMicroseconds = 2_000_000;
    private const int SteadyReads = 4;

    public readonly Socket[] Sockets;
    public readonly PodHardware Hardware;

    /// <summary>Holds the header that was last read.</summary>
    public readonly ExtentHeader Header;
    public readonly Rereads Rereads = new();
    public readonly BlankMark BlankMark;

    /// <summary>Counts the times that a chip was found to have come, gone or been swapped.</summary>
    public int Changes;

    /// <summary>Rises whenever the set of usable chips may have changed.</summary>
    public int Generation;

    /// <summary>Counts the errors that were noted on a socket, to be charged to its chip later.</summary>
    public int NotedErrors;

    private readonly LabelScanner _scanner;
    private long _lastWriteMicroseconds;

    public SocketBank(PodHardware hardware)
    {
        Hardware = hardware;
        Header = new ExtentHeader(hardware.Checksum);
        BlankMark = new BlankMark(hardware.Checksum);
        _scanner = new LabelScanner(this, hardware.Checksum);
        Sockets = new Socket[hardware.Sockets.Count];
        for (int number = 0; number < Sockets.Length; number++)
        {
            Sockets[number] = new Socket(number);
        }
    }

    public void Beat() => Hardware.Heartbeat?.Beat();

    /// <returns>False if the chip is gone or says that the bytes are wrong. True proves nothing.</returns>
    public bool Read(Socket socket, int address, byte[] buffer, int count, int turn = 0)
    {
        // A beat costs a fifth of a read, so a run of reads may number its turns, and then only one in eight has one.
        if ((turn & 7) == 0)
        {
            Hardware.Heartbeat?.Beat();
        }

        ChipResult result = socket.Device is { } device ? device.Read(address, buffer, 0, count) : ChipResult.Silent;
        if (result == ChipResult.Corrected)
        {
            socket.UncountedCorrections++;
            NotedErrors++;
            return true;
        }

        return result == ChipResult.Done;
    }

    /// <summary>Reads a header into <see cref="Header"/>. A missed one can hide the newest segment, so a failure must repeat.</summary>
    public bool ReadHeader(Socket socket, int address, bool withPreface = false)
    {
        int count = withPreface ? ExtentHeader.WithPrefaceBytes : ExtentHeader.SizeBytes;
        Rereads.Begin();
        for (bool isWorthTrying = true; isWorthTrying;)
        {
            // A read that delivers nothing must not leave the last header to be judged again.
            Header[HeaderField.Magic] = ExtentHeader.Unread;
            bool wasRead = Read(socket, address, Header.Buffer, count);
            if (wasRead && Header.IsValidAt(address) && (!withPreface || Header.HasIntactPreface))
            {
                if (Rereads.HasFailed)
                {
                    Hardware.ReadMonitor?.ReadPassedOnRetry(socket.Number);
                }

                Header.Reveal();
                return true;
            }

            isWorthTrying = !(wasRead && Header.IsBlank)
                && Rereads.ShouldRepeat(wasRead ? Hardware.Checksum.Crc32(Header.Buffer, 0, count) : 0);
        }

        return false;
    }

    /// <summary>Tells a chip whose every read is garbled from one that only has a few bits left wavering by a power cut.</summary>
    public bool ReadsSteadily(Socket socket) => ReadsAlike(socket, 0) || ReadsAlike(socket, LabelScanner.SmallestExtentBytes / 2);

    public int CountChipsOf(int arrayId)
    {
        Beat();
        int count = 0;
        foreach (Socket socket in Sockets)
        {
            count += socket.Label.ArrayId == arrayId ? 1 : 0;
        }

        return count;
    }

    /// <summary>Resets the socket's chip and reads its label. It stays matched only if it is the same chip.</summary>
    public void Identify(Socket socket, ISegmentFinder? finder = null)
    {
        SocketContents before = socket.Contents;
        int serialBefore = socket.Label.Serial;
        socket.Device = socket.IsClaimed ? null : Hardware.Sockets.Probe(socket.Number);
        socket.Contents = socket.Device == null ? SocketContents.Nothing : _scanner.Scan(socket, socket.Device, finder);

        // A chip that left during the scan must not be remembered as blank, nor a garbled one by the few headers that got through.
        if (!socket.Responds() || (_scanner.Wavered && !ReadsSteadily(socket)))
        {
            socket.Device = null;
            socket.Contents = SocketContents.Nothing;
            socket.Label.Clear();
        }

        if (socket.Contents != before || socket.Label.Serial != serialBefore)
        {
            NoteOtherChip(socket);
        }
    }

    /// <summary>Whether a labelled chip is still in its socket. Asked before each erase and after each fault.</summary>
    public bool Confirm(Socket socket)
    {
        if (socket.Contents != SocketContents.Labelled)
        {
            return false;
        }

        Label label = socket.Label;
        int serial = label.Serial;
        int anchorAddress = label.AnchorAddress;
        int anchorChecksum = label.AnchorChecksum;
        bool wasErased = label.AnchorWasErased;
        if (socket.Responds() && ReadHeader(socket, anchorAddress) && Header[HeaderField.Checksum] == anchorChecksum)
        {
            return true;
        }

        Identify(socket);
        if (socket.Contents != SocketContents.Labelled || label.Serial != serial)
        {
            return false;
        }

        // A chip of the same name with something else where its newest header was is a copy, which may hold another history.
        if (!wasErased && (ReadHeader(socket, anchorAddress) ? Header[HeaderField.Checksum] != anchorChecksum : Header.IsBlank))
        {
            NoteOtherChip(socket);
            return false;
        }

        return true;
    }

    /// <summary>Steady writing notices an empty socket, but a pause could hide a swap for somebody else's chip.</summary>
    public void BeforeWriting()
    {
        if (Hardware.Clock.NowMicroseconds - _lastWriteMicroseconds > ShortestSwapMicroseconds)
        {
            Survey();
        }

        _lastWriteMicroseconds = Hardware.Clock.NowMicroseconds;
    }

    /// <summary>Looks cheaply for chips that have come, gone or been swapped.</summary>
    public void Survey()
    {
        foreach (Socket socket in Sockets)
        {
            Beat();
            if (socket.Contents == SocketContents.Labelled)
            {
                Confirm(socket);
            }
            else if (!socket.Responds() || ReadHeader(socket, 0))
            {
                Identify(socket);
            }
        }
    }

    /// <summary>Takes a chip that somebody else has written to for one that has just turned up.</summary>
    public void Reexamine(Socket socket)
    {
        Identify(socket);
        NoteOtherChip(socket);
    }

    private void NoteOtherChip(Socket socket)
    {
        socket.Chip = Socket.NoChip;
        socket.IsJudged = socket.IsSetAside = false;
        socket.FailedWritesInARow = socket.UncountedCorrections = socket.UncountedFailedWrites = 0;
        Changes++;
        Generation++;
    }

    private bool ReadsAlike(Socket socket, int address)
    {
        uint first = 0;
        for (int read = 0; read < SteadyReads; read++)
        {
            Read(socket, address, Header.Buffer, ExtentHeader.SizeBytes);
            uint digest = Hardware.Checksum.Crc32(Header.Buffer, 0, ExtentHeader.SizeBytes);
            first = read == 0 ? digest : first;
            if (digest != first)
            {
                return false;
            }
        }

        return true;
    }
}
