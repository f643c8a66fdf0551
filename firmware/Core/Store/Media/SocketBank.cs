using XorPod.Core.Chips;

namespace XorPod.Core.Store.Media;

/// <summary>The enclosure's sockets: reads from them, and keeps track of which chip each one holds.</summary>
internal sealed class SocketBank
{
    private const long ShortestSwapMicroseconds = 2_000_000;

    public readonly Socket[] Sockets;
    public readonly PodHardware Hardware;

    /// <summary>Holds the header that was last read.</summary>
    public readonly ExtentHeader Header;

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
        _scanner = new LabelScanner(this, hardware.Checksum);
        Sockets = new Socket[hardware.Sockets.Count];
        for (int number = 0; number < Sockets.Length; number++)
        {
            Sockets[number] = new Socket(number);
        }
    }

    public void Beat() => Hardware.Heartbeat?.Beat();

    /// <returns>False if the chip is gone or says that the bytes are wrong. True proves nothing.</returns>
    public bool Read(Socket socket, int address, byte[] buffer, int count)
    {
        Hardware.Heartbeat?.Beat();
        ChipResult result = socket.Device is { } device ? device.Read(address, buffer, 0, count) : ChipResult.Silent;
        if (result == ChipResult.Corrected)
        {
            socket.UncountedCorrections++;
            NotedErrors++;
            return true;
        }

        return result == ChipResult.Done;
    }

    public bool ReadHeader(Socket socket, int address) =>
        Read(socket, address, Header.Buffer, ExtentHeader.SizeBytes) && Header.IsValidAt(address);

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

        // A chip that left during the scan must not be remembered as blank.
        if (!socket.Responds())
        {
            socket.Device = null;
            socket.Contents = SocketContents.Nothing;
            socket.Label.Clear();
        }

        if (socket.Contents != before || socket.Label.Serial != serialBefore)
        {
            socket.Chip = Socket.NoChip;
            socket.FailedWritesInARow = socket.UncountedCorrections = socket.UncountedFailedWrites = 0;
            Changes++;
            Generation++;
        }
    }

    /// <summary>Whether a labelled chip is still in its socket. Asked before each erase and after each fault.</summary>
    public bool Confirm(Socket socket)
    {
        if (socket.Contents != SocketContents.Labelled)
        {
            return false;
        }

        int serial = socket.Label.Serial;
        if (!socket.Responds() || !ReadHeader(socket, socket.Label.AnchorAddress) || !socket.Label.Names(Header))
        {
            Identify(socket);
            if (socket.Contents == SocketContents.Labelled && socket.Label.Serial == serial)
            {
                Hardware.ReadMonitor?.ReadPassedOnRetry(socket.Number);
            }
        }

        return socket.Contents == SocketContents.Labelled && socket.Label.Serial == serial;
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
}
