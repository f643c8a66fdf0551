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

    /// <summary>Programs <see cref="NewHeader"/> into an erased extent. Uses the batch.</summary>
    public bool WriteHeader(Socket socket, int address, int eraseCount)
    {
        NewHeader.Finish(socket, address, eraseCount);
        int countBytes = Numbers.RoundUp(ExtentHeader.SizeBytes, socket.Label.UnitBytes);
        Batch.Clear();
        Batch.AddProgram(socket, address, NewHeader.Buffer, countBytes, (int)HeaderField.Checksum, 0);
        Batch.Program();
        if (Batch.Writes[0].Result != ChipResult.Done)
        {
            return false;
        }

        socket.Label.AnchorAddress = address;
        socket.Label.Note(NewHeader);
        return true;
    }
}
