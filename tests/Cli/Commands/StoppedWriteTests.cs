using XorPod.Cli.Shell;
using XorPod.Cli.Sim;
using XorPod.Cli.Volume;
using XorPod.Client;

namespace XorPod.Cli.Tests.Commands;

public class StoppedWriteTests
{
    [Fact]
    public void A_write_that_is_stopped_keeps_what_it_says_it_stored()
    {
        using var folder = new PodFolder(10);
        folder.Format();
        byte[] data = PodFolder.RandomBytes(2 * Transfer.ChunkBytes);
        var terminal = new Terminal
        {
            BinaryInput = new MemoryStream(data),
            BinaryOutput = Stream.Null,
            Output = TextWriter.Null,
            Error = TextWriter.Null,
        };

        using (var pod = new PodClient(SimulatedDevice.Open(folder.Folder)))
        {
            using var input = new InputFile("-", terminal);
            using var stop = new CancellationTokenSource();
            CommandException stopped = Assert.Throws<CommandException>(() =>
                WriteCommand.Store(pod, input, 0, _ => stop.Cancel(), stop.Token));
            Assert.Contains($"The first {Transfer.ChunkBytes} bytes", stopped.Message);
        }

        folder.AssertHolds([.. data[..Transfer.ChunkBytes], .. new byte[Transfer.ChunkBytes]]);
    }
}
