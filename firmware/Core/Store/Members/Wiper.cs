using XorPod.Core.Chips;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Members;

/// <summary>
/// Takes the old headers off chips that are to get new labels.
///
/// Invariant: a chip that holds nothing of value can show that at every instant, by a header or by the blank mark. So after a
/// power cut the same request works again, and nobody is asked to overwrite data that is only our own leavings.
/// </summary>
internal sealed class Wiper(Enclosure enclosure)
{
    private const int Wiped = -1;
    private const int MarkAttempts = 3;

    /// <summary>Erases the old headers of all the chips at once.</summary>
    /// <param name="sockets">The chips, and nulls.</param>
    /// <param name="keepsNames">Leave each chip a header or a mark at its <see cref="Socket.NameAddress"/>.</param>
    public void Wipe(Socket?[] sockets, bool keepsNames)
    {
        foreach (Socket? socket in sockets)
        {
            if (socket is { Contents: SocketContents.Blank, NameAddress: Socket.NoAddress })
            {
                MarkBlank(socket);
            }
            else if (socket is { Contents: SocketContents.Labelled } && !keepsNames)
            {
                socket.NameAddress = Socket.NoAddress;
            }
        }

        var addresses = new int[sockets.Length];
        while (WipeNextHeaders(sockets, addresses))
        {
            enclosure.Batch.Erase();
        }
    }

    /// <summary>Makes whatever begins at an address unreadable.</summary>
    public void Spoil(Socket socket, int address)
    {
        if (socket.Device is { Part.NeedsErase: false })
        {
            Overwrite(socket, address);
        }
        else
        {
            Erase(socket, address);
        }
    }

    /// <summary>Erases one erase block, on a part that has such.</summary>
    public bool Erase(Socket socket, int address)
    {
        if (socket.Device is not { } device)
        {
            return false;
        }

        WriteBatch batch = enclosure.Batch;
        batch.Clear();
        batch.AddErase(socket, address, device.Part.EraseBytes, 0);
        batch.Erase();
        return batch.Writes[0].Result == ChipResult.Done;
    }

    private static int StrideOf(Socket socket) => LabelScanner.ExtentBytesOn(
        socket.Device!.Part, socket.Contents == SocketContents.Labelled ? socket.Label.ExtentBytes : LabelScanner.SmallestExtentBytes);

    // A NAND page is programmed only once after an erase, and a torn erase there only raises bits.
    private void MarkBlank(Socket socket)
    {
        BlankMark mark = enclosure.Bank.BlankMark;
        WriteBatch batch = enclosure.Batch;
        byte[] sample = enclosure.Bank.Header.Buffer;
        for (int attempt = 0; attempt < MarkAttempts && socket.Device is { Part: { Kind: not ChipKind.Nand } part }; attempt++)
        {
            int address = attempt * StrideOf(socket);
            if (address >= part.SizeBytes || !enclosure.Bank.Read(socket, address, sample, BlankMark.SizeBytes)
                || (part.NeedsErase && !mark.CanBeProgrammedOver(sample)))
            {
                continue;
            }

            batch.Clear();
            batch.AddProgram(socket, address, mark.Bytes, BlankMark.SizeBytes, BlankMark.ChecksumOffset, 0);
            batch.Program();
            if (batch.Writes[0].Result == ChipResult.Done)
            {
                socket.NameAddress = address;
                return;
            }
        }
    }

    /// <returns>Whether any chip had a header left. Its erase is then in the batch.</returns>
    private bool WipeNextHeaders(Socket?[] sockets, int[] addresses)
    {
        bool any = false;
        enclosure.Batch.Clear();
        for (int index = 0; index < sockets.Length; index++)
        {
            if (sockets[index] is not { } socket)
            {
                continue;
            }

            int address = NextOldHeader(socket, addresses[index]);
            addresses[index] = address == Wiped ? Wiped : address + StrideOf(socket);
            any |= address != Wiped;
            if (address != Wiped && socket.Device!.Part.NeedsErase)
            {
                enclosure.Batch.AddErase(socket, address, socket.Device.Part.EraseBytes, index);
            }
            else if (address != Wiped)
            {
                Overwrite(socket, address);
            }
        }

        return any;
    }

    private int NextOldHeader(Socket socket, int address)
    {
        // A chip that was used for other data after its burn-in may still have those labels.
        bool hasHeaders = socket.Contents is SocketContents.Labelled or SocketContents.NewerFormat
            || socket is { Contents: SocketContents.OtherData, NameAddress: not Socket.NoAddress };
        if (address == Wiped || socket.Device == null || !hasHeaders)
        {
            return Wiped;
        }

        ExtentHeader header = enclosure.Bank.Header;
        for (long at = address; at >= 0 && at <= socket.Device.Part.SizeBytes - ExtentHeader.SizeBytes; at += StrideOf(socket))
        {
            if (at != socket.NameAddress && enclosure.Bank.Read(socket, (int)at, header.Buffer, ExtentHeader.SizeBytes) && header.IsIntact)
            {
                return (int)at;
            }
        }

        return Wiped;
    }

    // The batch may be gathering erases, and a part that needs none has no reason to wait for them.
    private void Overwrite(Socket socket, int address)
    {
        byte[] zeros = enclosure.NewHeader.Buffer;
        System.Array.Clear(zeros, 0, zeros.Length);
        IChip device = socket.Device!;
        for (int done = 0; done < ExtentHeader.SizeBytes;)
        {
            done += device.StartProgram(address + done, zeros, 0, ExtentHeader.SizeBytes - done);
            enclosure.Clock.Wait(device.Part.ProgramLimitMicroseconds);
            if (device.Poll() != ChipResult.Done)
            {
                enclosure.Bank.Identify(socket);
                return;
            }
        }
    }
}
