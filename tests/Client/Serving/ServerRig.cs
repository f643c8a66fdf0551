using System.Collections.Concurrent;
using System.Net;
using XorPod.Client.Listening;
using XorPod.Client.Serving;
using XorPod.Client.Tests.Nbd;
using XorPod.Client.Tests.Protocol;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Platform;
using XorPod.Simulator;

namespace XorPod.Client.Tests.Serving;

/// <summary>A server on free loopback ports, over the whole controller on ten simulated chips.</summary>
internal sealed class ServerRig : IFarEnd, IAsyncDisposable
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    private readonly ConcurrentQueue<Action> _accidents = [];
    private readonly PodClient _pod;
    private readonly PodServer _server;
    private Controller _controller;
    private Task _stopping;

    public ServerRig(TimeSpan? outage = null, int sizeBlocks = 0, TimeSpan? greeting = null)
    {
        Boot();
        _pod = new PodClient(new Wire(this) { ToController = Carry });
        _pod.Format(Plan(sizeBlocks));
        _server = new PodServer(
            _pod,
            new ServerLimits { Greeting = greeting ?? TimeSpan.FromMinutes(1), Outage = outage ?? TimeSpan.FromMinutes(1) },
            Log.Enqueue);
        NbdAddress = _server.ServeNbd(AnyPort, readOnly: false);
        ControlAddress = _server.ServeControl(AnyPort);
    }

    public SimulatedEnclosure Enclosure { get; } = SimulatedEnclosure.Of(10, chipBytes: 256 << 10);

    public QueueLink Link { get; } = new(ModelController.UsualBufferBytes);

    public IClock Clock { get; private set; }

    public ConcurrentQueue<string> Log { get; } = [];

    public IPEndPoint NbdAddress { get; }

    public IPEndPoint ControlAddress { get; }

    public SharedPod Shared => _server.Pod;

    /// <summary>While set, no frame reaches the controller.</summary>
    public bool IsUnplugged { get; set; }

    /// <summary>Runs on the controller's thread before each frame reaches it.</summary>
    public Action OnFrame { get; set; }

    public static FormatPlan Plan(int sizeBlocks = 0) =>
        new(PuncturedLayout.Create(2), [.. Enumerable.Range(0, 10)]) { Tolerance = 2, SizeBlocks = sizeBlocks, Overwrite = true };

    public static void WaitUntil(Func<bool> condition) => Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromMinutes(1)));

    public NbdPeer Nbd() => NbdPeer.Connected(NbdAddress);

    public PodClient Control() => PodClient.Open($"tcp:{ControlAddress}");

    /// <summary>Has something happen just before the controller next hears from the server.</summary>
    public void Befall(Action accident) => _accidents.Enqueue(accident);

    public void Reset()
    {
        Enclosure.CutPower();
        Link.Sent.Clear();
        Boot();
    }

    public bool Step() => _controller.Step();

    public Task StopAsync() => _stopping ??= _server.DisposeAsync().AsTask();

    /// <summary>What the chips would give after a power cut now, with no server to put anything back.</summary>
    public byte[] Durable(int blocks)
    {
        var pod = new Pod(HardwareOf(Enclosure.Fork(seed: 1).Boot()));
        byte[] bytes = new byte[blocks * Pod.BlockBytes];
        Assert.Equal(Outcome.Done, pod.Mount());
        Assert.All(Enumerable.Range(0, blocks), block => Assert.Equal(Outcome.Done, pod.Read(block, bytes, block * Pod.BlockBytes)));
        return bytes;
    }

    public async ValueTask DisposeAsync()
    {
        await (_stopping is null ? StopAsync() : Task.CompletedTask);
        _pod.Dispose();
    }

    private static PodHardware HardwareOf(SimulatedBoard board) =>
        new(board.Sockets, board.Clock, board.Checksum, new VectorParityKernel(), 1 << 20, board.Machine.Entropy);

    private byte[] Carry(byte[] frame)
    {
        while (_accidents.TryDequeue(out Action accident))
        {
            accident();
        }

        OnFrame?.Invoke();
        return IsUnplugged ? [] : frame;
    }

    private void Boot()
    {
        SimulatedBoard board = Enclosure.Boot();
        Clock = board.Clock;
        _controller = new Controller(HardwareOf(board), Link);
    }
}
