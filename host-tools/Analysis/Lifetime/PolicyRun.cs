namespace XorPod.Analysis.Lifetime;

/// <summary>Follows a policy through one lifetime.</summary>
/// <param name="raisingHours">How long it takes until all the data has the higher tolerance. Lowering counts at once.</param>
internal sealed class PolicyRun(TolerancePolicy policy, double raisingHours)
{
    private readonly Queue<double> _window = [];
    private int _failures;
    private int _reviews;
    private bool _isLow;
    private double? _switchedAt;
    private double _earlierLowHours;

    private bool IsTriggered => policy.Firmware.Failures > 0 && _window.Count >= policy.Firmware.Failures;

    public void Reset()
    {
        _window.Clear();
        (_failures, _reviews, _isLow, _switchedAt, _earlierLowHours) = (0, 0, false, null, 0);
    }

    /// <returns>Whether the failure finds data at the lower tolerance.</returns>
    public bool Fail(double hours)
    {
        ReviewUntil(hours);
        bool exposed = _isLow || hours < _switchedAt + raisingHours;
        _failures++;
        _window.Enqueue(hours);
        if (IsTriggered)
        {
            Switch(toLow: false, hours);
        }

        return exposed;
    }

    /// <returns>The hours with the capacity of the lower tolerance.</returns>
    public double Finish(double hours)
    {
        ReviewUntil(hours);
        return _earlierLowHours + (_isLow ? hours - _switchedAt!.Value : 0);
    }

    private void ReviewUntil(double hours)
    {
        for (; (_reviews + 1) * policy.ReviewHours <= hours; _reviews++)
        {
            double now = (_reviews + 1) * policy.ReviewHours;
            SlideWindow(now);
            Switch(!IsTriggered && policy.AdvisesLow(new ServiceRecord(now, _failures, _window.Count, _isLow, now - _switchedAt)), now);
        }

        SlideWindow(hours);
    }

    private void SlideWindow(double now)
    {
        while (_window.TryPeek(out double oldest) && now - oldest > policy.Firmware.WindowHours)
        {
            _window.Dequeue();
        }
    }

    private void Switch(bool toLow, double now)
    {
        if (toLow == _isLow)
        {
            return;
        }

        if (toLow)
        {
            // As in the firmware: a host that lowers the tolerance has weighed what was in the window.
            _window.Clear();
        }
        else
        {
            _earlierLowHours += now - _switchedAt!.Value;
        }

        (_isLow, _switchedAt) = (toLow, now);
    }
}
