using XorPod.Analysis.Layouts;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Banks;

/// <summary>Which device sits in which socket, with the swaps that lead to a seating in which any one bank may die.</summary>
internal sealed class BankSeating
{
    public const int NoDevice = -1;

    private const double ChanceOfWorse = 0.03;

    private readonly BankJudge _judge;
    private readonly int _bankSize;
    private readonly int[] _open;
    private readonly int[] _deviceIn;
    private readonly int[] _faults;

    /// <param name="spec">The layout.</param>
    /// <param name="bankSize">Sockets 0 to this less one are a bank, and so on.</param>
    /// <param name="socketOfDevice">Where each device starts.</param>
    /// <param name="openSockets">The sockets that swaps may use. A device in any other stays there.</param>
    public BankSeating(LayoutSpec spec, int bankSize, IReadOnlyList<int> socketOfDevice, IEnumerable<int> openSockets)
    {
        _judge = new BankJudge(spec);
        _bankSize = bankSize;
        _open = [.. openSockets.Distinct().Order()];
        _faults = new int[(socketOfDevice.Concat(_open).Max() / bankSize) + 1];
        _deviceIn = [.. Enumerable.Repeat(NoDevice, _faults.Length * bankSize)];
        foreach ((int device, int socket) in socketOfDevice.Index())
        {
            _deviceIn[socket] = device;
        }

        for (int bank = 0; bank < _faults.Length; bank++)
        {
            Judge(bank);
        }
    }

    public bool Holds => Array.TrueForAll(_faults, faults => faults == 0);

    /// <summary>The banks whose loss, alone or with the further chip, could lose data.</summary>
    public int[] WeakBanks => [.. Enumerable.Range(0, _faults.Length).Where(bank => _faults[bank] > 0)];

    public int[] SocketOfDevice =>
        [.. Enumerable.Range(0, _deviceIn.Length).Where(socket => _deviceIn[socket] != NoDevice).OrderBy(socket => _deviceIn[socket])];

    /// <summary>Makes the best swap for as long as one helps, which changes little.</summary>
    public void Descend()
    {
        while (!Holds)
        {
            (int gain, int one, int other) = (0, 0, 0);
            foreach (int from in _open.Where(IsInWeakBank).ToArray())
            {
                foreach (int to in _open.Where(to => to / _bankSize != from / _bankSize))
                {
                    int worsening = Swap(from, to);
                    Swap(from, to);
                    (gain, one, other) = -worsening > gain ? (-worsening, from, to) : (gain, one, other);
                }
            }

            if (gain == 0)
            {
                return;
            }

            Swap(one, other);
        }
    }

    /// <summary>Makes random swaps, mostly ones that do no harm, until the seating holds. The same start gives the same end.</summary>
    public bool Wander(int swaps, int seed = 1)
    {
        var random = new SplitMix(seed, stream: 0);
        for (; swaps > 0 && !Holds; swaps--)
        {
            // A few swaps among sound banks are needed to make room for what the weak ones must give away.
            int from = _open[random.Below(_open.Length)];
            for (int draws = 0; draws < _faults.Length && !IsInWeakBank(from); draws++)
            {
                from = _open[random.Below(_open.Length)];
            }

            int to = _open[random.Below(_open.Length)];
            int allowed = 0;
            while (random.NextFraction() < ChanceOfWorse)
            {
                allowed++;
            }

            if (from / _bankSize != to / _bankSize)
            {
                SwapUnlessWorse(from, to, allowed);
            }
        }

        return Holds;
    }

    /// <summary>The devices that a chip in one of these empty sockets could take over, with the seating still holding.</summary>
    public int CountReplaceable(int[] spareSockets) => SocketOfDevice.Count(socket => Array.Exists(spareSockets, spare =>
    {
        Swap(socket, spare);
        bool holds = Holds;
        Swap(socket, spare);
        return holds;
    }));

    private bool IsInWeakBank(int socket) => _deviceIn[socket] != NoDevice && _faults[socket / _bankSize] > 0;

    private void SwapUnlessWorse(int from, int to, int allowed)
    {
        (int fromFaults, int toFaults) = (_faults[from / _bankSize], _faults[to / _bankSize]);
        if (Swap(from, to) > allowed)
        {
            (_deviceIn[from], _deviceIn[to]) = (_deviceIn[to], _deviceIn[from]);
            (_faults[from / _bankSize], _faults[to / _bankSize]) = (fromFaults, toFaults);
        }
    }

    /// <returns>The faults that it added.</returns>
    private int Swap(int from, int to)
    {
        (_deviceIn[from], _deviceIn[to]) = (_deviceIn[to], _deviceIn[from]);
        return Judge(from / _bankSize) + Judge(to / _bankSize);
    }

    private int Judge(int bank)
    {
        int before = _faults[bank];
        _faults[bank] = _judge.Faults(_deviceIn.AsSpan(bank * _bankSize, _bankSize));
        return _faults[bank] - before;
    }
}
