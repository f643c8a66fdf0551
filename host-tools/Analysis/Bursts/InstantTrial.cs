using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Bursts;

/// <summary>All the devices fail before any is rebuilt.</summary>
internal sealed class InstantTrial(LayoutModel code, StripesetTable table) : IBurstTrial
{
    /// <summary>What drawing one failure costs.</summary>
    private const int SeatsPerDraw = 8;

    private readonly StripesetTally _tally = new(table);
    private readonly FailureSet _failed = code.NewFailureSet();
    private readonly int[] _positions = new int[table.Width];
    private readonly int[] _tags = new int[table.Width];

    public long Work { get; private set; }

    public double Loss(ReadOnlySpan<int> failed, ref SplitMix random)
    {
        Work += failed.Length * (SeatsPerDraw + table.SeatsOf(0).Length);
        return LosesData(failed) ? 1 : 0;
    }

    public bool LosesData(ReadOnlySpan<int> failed)
    {
        _tally.Clear();
        foreach (int device in failed)
        {
            foreach (Seat seat in table.SeatsOf(device))
            {
                if (_tally.Add(seat) > code.Tolerance
                    && _failed.LosesData(_positions.AsSpan(0, _tally.List(seat.Stripeset, _positions, _tags))))
                {
                    return true;
                }
            }
        }

        return false;
    }
}
