using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;
using XorPod.Simulator.Machine;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

/// <summary>The whole firmware on a simulated enclosure, with a host on its serial line.</summary>
internal sealed class Bench : IDisposable
{
    public const int Members = 10;

    private readonly byte[] _data = ChipWork.Pattern(96 << 10);

    public Bench(SimulatedEnclosure enclosure = null, BoardSettings settings = null)
    {
        Controller = new SimulatedController(enclosure ?? Chips()) { Settings = settings };
        Host = new PodClient(Controller.Connect());
    }

    public SimulatedController Controller { get; }

    public SimulatedEnclosure Enclosure => Controller.Enclosure;

    public PodClient Host { get; }

    public static SimulatedEnclosure Chips(string part = "nor", int count = Members, long seed = 1) =>
        SimulatedEnclosure.Of(count, part.StartsWith("w25n", StringComparison.Ordinal) ? 4 << 20 : 1 << 20, part, seed);

    public static SimulatedEnclosure Board(BoardKind kind, int chips = Members, string part = "nor")
    {
        PartModel model = Chips(part, count: 1)[0].Part;
        return new([.. Enumerable.Repeat(model, chips), .. new PartModel[Pinouts.SocketsFor(kind, chips) - chips]]) { Kind = kind };
    }

    public static FormatPlan Plan(int tolerance = 3) =>
        new(PuncturedLayout.Create(2), [.. Enumerable.Range(0, Members)]) { Tolerance = tolerance };

    public Bench Filled(int tolerance = 3)
    {
        Host.Format(Plan(tolerance));
        Host.Write(0, _data);
        Host.Flush();
        return this;
    }

    public void AssertDataIsWhole()
    {
        byte[] read = new byte[_data.Length];
        Host.Read(0, read);
        Assert.True(_data.AsSpan().SequenceEqual(read));
    }

    public void AssertWatchdogWasFed() =>
        Assert.InRange(Enclosure.Watchdog.LongestWait, TimeSpan.FromMilliseconds(1), SimulatedWatchdog.Timeout);

    public void CrashAtNextOperation() => Enclosure.OperationStarted = _ =>
    {
        Enclosure.OperationStarted = null;
        throw new InvalidOperationException();
    };

    public void Idle(double seconds) => Host.Idle(TimeSpan.FromSeconds(seconds));

    public void Dispose() => Host.Dispose();
}
