using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;
using XorPod.Simulator.Faults;

namespace XorPod.Client.Tests.Protocol;

/// <summary>The client against the firmware's own main loop and store, over a simulated serial line.</summary>
public sealed class WholeLineTests
{
    [Fact]
    public void What_a_flush_confirmed_through_noise_and_power_cuts_is_on_the_chips()
    {
        for (int seed = 1; seed <= 4; seed++)
        {
            var random = new Random(seed);
            var simulator = new SimulatedController(SimulatedEnclosure.Of(10, 512 << 10, seed: seed));
            using var pod = new PodClient(simulator.Connect());
            pod.Format(new FormatPlan(PuncturedLayout.Create(2), [.. Enumerable.Range(0, 10)]) { Seed = seed });
            var expected = new byte[400_000];
            simulator.Line.Faults = new LineFaults { DropRate = 1e-5, DoubleRate = 1e-5, FlipRate = 1e-5, Chatter = true };
            for (int write = 0; write < 8; write++)
            {
                int offset = random.Next(300_000);
                Span<byte> range = expected.AsSpan(offset, random.Next(100_000));
                random.NextBytes(range);
                simulator.Enclosure.CutPowerAt(1 + random.Next(600));
                pod.Write(offset, range);
            }

            pod.Flush();
            simulator.Enclosure.CutPower();
            using var next = new PodClient(simulator.Connect());
            var found = new byte[expected.Length];
            next.Read(0, found);

            Assert.True(pod.Restarts > 0 && found.SequenceEqual(expected), $"Seed {seed} failed after {pod.Restarts} restarts.");
        }
    }
}
