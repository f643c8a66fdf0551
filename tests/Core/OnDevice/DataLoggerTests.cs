using System.Text;
using DataLogger;
using XorPod.Core.Layouts;
using XorPod.OnDevice;
using Assert = Xunit.Assert;

namespace XorPod.Core.Tests.OnDevice;

public class DataLoggerTests
{
    [Fact]
    public void Every_line_outlasts_restarts_and_three_lost_chips()
    {
        var board = new RamBoard(10, 256 << 10);
        var pod = new Pod(board.Boot());
        var log = new TextLog();
        Assert.Equal(Outcome.Unformatted, pod.Mount());
        Assert.Equal(Outcome.Unformatted, log.Append(pod, "too early"));
        RamBoard.Format(pod, PuncturedLayout.Create(2), 3);

        string[] lines = [.. Enumerable.Range(0, 300).Select(number => $"{number},{new string('x', 100)}")];
        foreach (string[] run in lines.Chunk(100))
        {
            foreach (string line in run)
            {
                Outcome outcome;
                while ((outcome = log.Append(pod, line)) == Outcome.Busy)
                {
                    pod.Step();
                }

                Assert.Equal(Outcome.Done, outcome);
            }

            (pod, log) = (new Pod(board.Boot()), new TextLog());
            Assert.Equal(Outcome.Done, pod.Mount());
        }

        Array.ForEach([0, 1, 3], board.Bus.Remove);
        var volume = new byte[pod.SizeBlocks * Pod.BlockBytes];
        Assert.All(
            Enumerable.Range(0, pod.SizeBlocks),
            block => Assert.Equal(Outcome.Done, pod.Read(block, volume, block * Pod.BlockBytes)));
        Assert.Equal(lines, Encoding.ASCII.GetString(volume).Split(['\n', '\0'], StringSplitOptions.RemoveEmptyEntries));
    }
}
