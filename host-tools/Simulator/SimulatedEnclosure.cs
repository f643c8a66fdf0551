using XorPod.Board;
using XorPod.Core.Chips;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Machine;
using XorPod.Simulator.Parts;

namespace XorPod.Simulator;

/// <summary>Sockets with chips in them, their wiring and their power. All that is random in it follows from its seed.</summary>
internal sealed partial class SimulatedEnclosure
{
    private readonly ChipModel?[] _chips;
    private SimulatedMachine? _machine;
    private long _cutAtOperation;

    /// <summary>One socket for each entry, with a blank chip of that part, or empty for null.</summary>
    public SimulatedEnclosure(IReadOnlyList<PartModel?> parts, long seed = 1)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(parts.Count, ReferenceBoard.MaxSockets);
        _chips = new ChipModel?[parts.Count];
        Random = new SeededRandom(seed);
        for (int socket = 0; socket < parts.Count; socket++)
        {
            Insert(socket, parts[socket] is { } part ? ChipModel.Of(part) : null);
        }
    }

    /// <summary>Called as each program or erase starts, with it in flight. It may cut the power, fork, or change any chip.</summary>
    public Action<ChipOperation>? OperationStarted { get; set; }

    public int SocketCount => _chips.Length;

    public IEnumerable<ChipModel> Chips => _chips.OfType<ChipModel>();

    public SimulatedClock Clock { get; } = new();

    public SeededRandom Random { get; }

    public BusCounters Bus { get; private set; } = new();

    public Wiring Wiring { get; set; } = new();

    /// <summary>The managed heap that the controller has: by default that of an S3 with 8 MiB of PSRAM.</summary>
    public int HeapBytes { get; set; } = 7 << 20;

    /// <summary>Whether a chip whose rule is broken throws, or does what a real one would.</summary>
    public bool EnforcesChipRules { get; set; } = true;

    /// <summary>Whether a power cut may leave bits that read differently each time.</summary>
    public bool TearsLeaveWeakBits { get; set; } = true;

    /// <summary>Makes every tear of one kind, where the seed would choose.</summary>
    public TearKind? ForcedTear { get; set; }

    /// <summary>The programs and erases started so far.</summary>
    public long Operations { get; private set; }

    public bool IsPowered { get; private set; }

    public long PoweredAtNanoseconds { get; private set; }

    /// <summary>The settings that whoever built this enclosure would give its firmware.</summary>
    public BoardSettings Settings => new()
    {
        Sockets = SocketCount,
        Chips = new ChipSettings { SizeBytesWithoutId = SizeBytesWithoutId(), RatedCycles = RatedCycles },
    };

    /// <summary>The endurance that the firmware is told of; 0 leaves it to the drivers. The chips wear by their part's own.</summary>
    public int RatedCycles { get; set; }

    public ChipModel this[int socket] => _chips[socket] ?? throw new InvalidOperationException($"Socket {socket} is empty.");

    /// <summary>So many chips of one part, then any empty sockets.</summary>
    public static SimulatedEnclosure Of(int chips, long? chipBytes = null, string part = PartCatalog.DefaultName, long seed = 1, int emptySockets = 0) =>
        new([.. Enumerable.Repeat(PartCatalog.Get(part, chipBytes), chips), .. new PartModel?[emptySockets]], seed);

    public ChipModel? ChipIn(int socket) => _chips[socket];

    /// <summary>Boots the board's code alone, without its check of the wiring. Unless the power was cut, the chips keep their state.</summary>
    public SimulatedBoard Boot()
    {
        SimulatedMachine machine = StartMachine();
        BoardSettings settings = Settings;
        var bus = new SocketBus(machine, settings.FastestClockHertz);
        return new SimulatedBoard(new ChipSockets(bus, machine, SocketCount, settings.Chips), machine, new NativeChecksum());
    }

    /// <summary>Resets the microcontroller. Whatever ran on it before throws at its next use of the hardware.</summary>
    public SimulatedMachine StartMachine(int? entropy = null)
    {
        _machine?.Restart();
        return _machine = new SimulatedMachine(this, entropy ?? (int)Random.NextBits());
    }

    /// <summary>Cuts the power during the program or erase of this number, the next being 1. Zero calls a planned cut off.</summary>
    public void CutPowerAt(long operation) => _cutAtOperation = operation > 0 ? Operations + operation : 0;

    /// <summary>Tears every operation in flight. The firmware gets a <see cref="PowerCutException"/> at its next use of the hardware.</summary>
    public void CutPower()
    {
        _cutAtOperation = 0;
        _machine?.Restart();
        SwitchChipPower(false);
    }

    /// <summary>Lets every operation in flight finish, then turns the power off.</summary>
    public void PowerOff()
    {
        foreach (ChipModel? chip in _chips)
        {
            chip?.FinishNow();
        }

        CutPower();
    }

    /// <summary>
    /// An independent enclosure as a power cut now would leave this one, torn by the seed, while this one runs on.
    /// A fork that is never booted serves as a snapshot: fork it again for each run.
    /// </summary>
    public SimulatedEnclosure Fork(long seed)
    {
        var fork = new SimulatedEnclosure(new PartModel?[SocketCount], seed)
        {
            Bus = Bus with { },
            Wiring = Wiring,
            HeapBytes = HeapBytes,
            RatedCycles = RatedCycles,
            EnforcesChipRules = EnforcesChipRules,
            TearsLeaveWeakBits = TearsLeaveWeakBits,
            ForcedTear = ForcedTear,
            Operations = Operations,
            IsPowered = IsPowered,
        };
        fork.Clock.Nanoseconds = Clock.Nanoseconds;
        for (int socket = 0; socket < SocketCount; socket++)
        {
            fork._chips[socket] = _chips[socket]?.Copy();
            fork._chips[socket]?.Attach(fork, socket);
        }

        fork.CutPower();
        return fork;
    }

    public void SwitchChipPower(bool on)
    {
        if (on == IsPowered)
        {
            return;
        }

        IsPowered = on;
        PoweredAtNanoseconds = Clock.Nanoseconds;
        foreach (ChipModel? chip in on ? [] : _chips)
        {
            chip?.LosePower();
        }
    }

    /// <summary>The decoders: passes one transfer to the chip that the address lines choose.</summary>
    public BusUse Deliver(int address, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        int socket = address & ~Wiring.UnwiredAddressMask;
        if (!IsPowered || socket >= _chips.Length)
        {
            return BusUse.Other;
        }

        if (Wiring.Bridges is { } bridges)
        {
            return DeliverAcross(bridges, socket, sent, received);
        }

        return _chips[socket]?.Transfer(sent, received) ?? BusUse.Other;
    }

    public void Started(ChipOperation operation)
    {
        Operations++;
        OperationStarted?.Invoke(operation);
        if (Operations == _cutAtOperation)
        {
            CutPower();
        }
    }

    /// <summary>RAM stores byte by byte as they arrive, and NAND erases without first programming.</summary>
    public TearKind ChooseTear(ChipKind kind)
    {
        var tear = (TearKind)Random.Below(TearsLeaveWeakBits ? Tear.Kinds : Tear.SteadyKinds);
        return ForcedTear ?? (kind == ChipKind.Ram ? TearKind.Prefix : kind != ChipKind.Nor && tear == TearKind.Zeroed ? TearKind.Scattered : tear);
    }

    public ChipModel? OtherChip(int socket) => SocketCount > 1 ? _chips[(socket + 1 + Random.Below(SocketCount - 1)) % SocketCount] : null;

    // Where two chips drive MISO at once, the low one wins.
    private BusUse DeliverAcross(SocketPair[] bridges, int socket, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        Span<byte> answer = stackalloc byte[received.Length];
        foreach ((int one, int other) in bridges)
        {
            if ((one == socket || other == socket) && _chips.ElementAtOrDefault(one + other - socket) is { } partner)
            {
                partner.Disturbed = true;
                _chips[socket]?.Disturbed = true;
                answer.Fill(0xFF);
                partner.Transfer(sent, answer);
                for (int at = 0; at < answer.Length; at++)
                {
                    received[at] &= answer[at];
                }
            }
        }

        answer.Fill(0xFF);
        BusUse use = (IsPowered ? _chips[socket]?.Transfer(sent, answer) : null) ?? BusUse.Other;
        for (int at = 0; at < answer.Length; at++)
        {
            received[at] &= answer[at];
        }

        return use;
    }

    private int SizeBytesWithoutId() => Chips.Where(chip => chip.Part.JedecId == 0).Min(chip => (int?)chip.Part.RawBytes) ?? 0;
}
