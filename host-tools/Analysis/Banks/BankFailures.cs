using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;

namespace XorPod.Analysis.Banks;

/// <summary>What the loss of whole banks does to one form of a layout, with its devices in given sockets.</summary>
internal sealed class BankFailures
{
    private const int MostFurtherChips = 2;
    private const int MostChipsDown = 8;

    private readonly LayoutModel _model;
    private readonly int[][] _banks;

    public BankFailures(LayoutModel model, int bankSize, IReadOnlyList<int> socketOfDevice)
    {
        _model = model;
        IEnumerable<int> devices = Enumerable.Range(0, model.DeviceCount);
        _banks = [.. devices.GroupBy(device => socketOfDevice[device] / bankSize).Select(Enumerable.ToArray)];
        int[][] pairs = [.. _banks.SelectMany((one, index) => _banks[..index], (one, other) => (int[])[.. one, .. other])];
        Rows = [.. Enumerable.Range(0, MostFurtherChips + 1).Select(further => Count(_banks, 1, further)), Count(pairs, 2, further: 0)];
    }

    /// <summary>One bank with no, one and two further chips, and then two banks. Every set is tried.</summary>
    public IReadOnlyList<BankFailureCount> Rows { get; }

    /// <summary>
    /// The chance of loss in a mission in which banks fail as well as chips. A state of the chain is a number of failed chips, with
    /// a bank down or none. What the counts do not reach is taken as fatal, a second bank too, so this errs on the cautious side.
    /// </summary>
    public double LossProbability(double chipMttfHours, double bankMttfHours, double mttrHours, double missionHours)
    {
        IEnumerable<RobustnessRow> withoutBank = RobustnessTable.Quick(_model).Rows.Take(MostChipsDown + 1);
        double[] alone = [.. withoutBank.Select(row => row.High).TakeWhile(loss => loss < 1)];
        double[] withBank = [.. Rows.Where(row => row.Banks == 1).Select(row => row.LossProbability).TakeWhile(loss => loss < 1)];
        var chain = new MarkovChain(alone.Length + withBank.Length);
        int smallestBank = _banks.Min(bank => bank.Length);
        for (int chips = 0; chips < alone.Length; chips++)
        {
            Fail(chips, alone[chips], (_model.DeviceCount - chips) / chipMttfHours, chips + 1, LossOf(alone, chips + 1));
            Fail(chips, alone[chips], _banks.Length / bankMttfHours, alone.Length + chips, LossOf(withBank, chips));
            chain.Add(chips, Math.Max(0, chips - 1), chips / mttrHours);
        }

        for (int chips = 0; chips < withBank.Length; chips++)
        {
            int state = alone.Length + chips;
            int working = _model.DeviceCount - smallestBank - chips;
            Fail(state, withBank[chips], working / chipMttfHours, state + 1, LossOf(withBank, chips + 1));
            chain.Add(state, chain.Loss, (_banks.Length - 1) / bankMttfHours);
            chain.Add(state, state - 1, chips / mttrHours);
            chain.Add(state, Math.Min(chips, alone.Length - 1), 1 / mttrHours);
        }

        return chain.LossProbability(missionHours);

        static double LossOf(double[] losses, int chips) => chips < losses.Length ? losses[chips] : 1;

        void Fail(int from, double lossBefore, double rate, int to, double lossAfter)
        {
            double fatal = Math.Max(0, lossAfter - lossBefore) / (1 - lossBefore);
            chain.Add(from, chain.Loss, rate * fatal);
            chain.Add(from, lossAfter < 1 ? to : chain.Loss, rate * (1 - fatal));
        }
    }

    private static long Survived(FailureSet failed, ReadOnlySpan<int> others, int further)
    {
        long survived = further == 0 ? 1 : 0;
        for (int index = 0; index < others.Length && further > 0; index++)
        {
            if (failed.TryAdd(others[index]))
            {
                survived += Survived(failed, others[..index], further - 1);
                failed.RemoveLast();
            }
        }

        return survived;
    }

    private BankFailureCount Count(int[][] lostTogether, int banks, int further)
    {
        FailureSet failed = _model.NewFailureSet();
        (long all, long survived) = (0, 0);
        foreach (int[] lost in lostTogether)
        {
            int[] others = further == 0 ? [] : [.. Enumerable.Range(0, _model.DeviceCount).Except(lost)];
            all += further > others.Length ? 0 : (long)Binomials.Choose(others.Length, further);
            survived += failed.LosesData(lost) ? 0 : Survived(failed, others, further);
        }

        return new BankFailureCount(banks, further, all - survived, all);
    }
}
