using XorPod.Core.Chips;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>What exists whether or not an array is mounted.</summary>
internal sealed class Enclosure
{
    public readonly PodHardware Hardware;
    public readonly IClock Clock;
    public readonly IChecksum Checksum;
    public readonly SocketBank Bank;
    public readonly WriteBatch Batch;

    /// <summary>The header being written, apart from the one last read.</summary>
    public readonly ExtentHeader NewHeader;

    public long Detail;

    private int _sessions;

    public Enclosure(PodHardware hardware)
    {
        Hardware = hardware;
        Clock = hardware.Clock;
        Checksum = hardware.Checksum;
        Bank = new SocketBank(hardware);
        Batch = new WriteBatch(Bank);
        NewHeader = new ExtentHeader(hardware.Checksum);
    }

    public Outcome Refuse(Outcome outcome, long detail)
    {
        Detail = detail;
        return outcome;
    }

    /// <summary>
    /// An id for the time from one mount to the next. Two halves of an enclosure, or two copies of it, must never choose the same,
    /// so it takes in the chips that are present as well as the board's entropy.
    /// </summary>
    public int NewSessionId()
    {
        int id = Numbers.Id(Hardware.Entropy, ++_sessions);
        foreach (Socket socket in Bank.Sockets)
        {
            id = Numbers.Id(id ^ socket.Label.Serial, socket.Label.Stamp);
        }

        return id;
    }

    /// <summary>Programs <see cref="NewHeader"/> into an erased extent. Uses the batch.</summary>
    public bool WriteHeader(Socket socket, int address, int eraseCount)
    {
        int checksumOffset = NewHeader.Finish(socket, address, eraseCount);
        Batch.Clear();
        Batch.AddProgram(socket, address, NewHeader.Buffer, Numbers.RoundUp(checksumOffset + 4, socket.Label.UnitBytes), checksumOffset, 0);
        Batch.Program();
        NewHeader.Reveal();
        if (Batch.Writes[0].Result != ChipResult.Done)
        {
            return false;
        }

        socket.Label.Note(NewHeader);
        socket.Label.Anchor(NewHeader);
        return true;
    }
}
