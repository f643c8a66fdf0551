using XorPod.Core;
using XorPod.Simulator.Serial;

namespace XorPod.Board.Tests;

/// <summary>The ESP32's UART driver loses an update of its ring, after which nothing but reopening the port helps.</summary>
public class ReceiveRingTests
{
    [Theory]
    [InlineData(nameof(RingRace.LostPush))]
    [InlineData(nameof(RingRace.LostPop))]
    public void Writing_rides_it_out_wherever_in_a_frame_it_strikes(string race)
    {
        using Bench bench = new Bench().Filled();
        var random = new Random(1);
        for (int round = 1; round <= 40; round++)
        {
            byte[] data = ChipWork.Pattern(4096 * random.Next(1, 12), round);
            bench.Controller.Line.PlanRace(Enum.Parse<RingRace>(race), random.Next(data.Length));

            bench.Host.Write(1 << 20, data);
            bench.Host.Flush();

            byte[] read = new byte[data.Length];
            bench.Host.Read(1 << 20, read);
            Assert.Equal(data, read);
            AssertAnswersAtOnce(bench);
            Assert.True(bench.Controller.Line.Reopenings >= round);
        }

        Assert.Equal(1, bench.Controller.Boots);
    }

    // Nothing is ever damaged here. Each request merely waits for the next, which is its own repeat.
    [Fact]
    public void A_whole_request_that_is_held_back_does_not_slow_all_later_ones()
    {
        using Bench bench = new Bench().Filled();
        bench.Idle(1);
        bench.Controller.Line.PlanRace(RingRace.LostPush, afterBytes: 0);

        bench.Host.GetStatus();
        bench.Host.GetStatus();

        AssertAnswersAtOnce(bench);
    }

    // As in a rebuild whose steps are so long that each finds a repeat of the host's waiting.
    [Fact]
    public void The_host_is_heard_again_though_the_line_never_looks_quiet()
    {
        using Bench bench = new Bench().Filled();
        bench.Controller.Line.PlanRace(RingRace.LostPop, afterBytes: 0);
        bench.Controller.Line.Reopenings = 0;
        bench.Controller.Stepping = () =>
        {
            if (bench.Controller.Line.Reopenings == 0)
            {
                bench.Controller.Line.SendToController([0]);
                bench.Controller.Machine.Wait(50_000);
            }
        };

        bench.AssertDataIsWhole();

        Assert.Equal(PodState.Healthy, bench.Host.GetStatus().State);
        Assert.NotEqual(0, bench.Controller.Line.Reopenings);
    }

    [Fact]
    public void A_sound_line_is_never_reopened()
    {
        using Bench bench = new Bench().Filled();
        bench.Controller.Line.Reopenings = 0;

        for (int round = 0; round < 20; round++)
        {
            bench.Idle(0.03 * round);
            bench.AssertDataIsWhole();
        }

        Assert.Equal(0, bench.Controller.Line.Reopenings);
    }

    private static void AssertAnswersAtOnce(Bench bench)
    {
        bench.Idle(1);
        TimeSpan start = bench.Enclosure.Clock.Elapsed;
        bench.Host.GetPolicy();
        Assert.InRange((bench.Enclosure.Clock.Elapsed - start).TotalSeconds, 0, 0.1);
    }
}
