using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>Devices that each have a law and an age. A replacement follows the law of its position, and is new at the failure.</summary>
internal sealed class AgeingPopulation : Population
{
    private readonly LifeLaw[] _laws;
    private readonly double _startAgeHours;
    private readonly double[] _bornAt;
    private readonly double[] _chanceInMission;
    private readonly double[] _chanceFromHereOn;
    private readonly double[] _rateUpTo;
    private readonly PriorityQueue<int, double> _due = new();
    private readonly Stack<(int Device, double BornAt)> _supposed = [];

    public AgeingPopulation(LifeLaw[] laws, double startAgeHours, double missionHours)
    {
        (_laws, _startAgeHours) = (laws, startAgeHours);
        _bornAt = new double[laws.Length];
        _rateUpTo = new double[laws.Length + 1];
        _chanceInMission =
            Array.ConvertAll(laws, law => Hazards.ChanceOf(law.HazardUntil(startAgeHours + missionHours) - law.HazardUntil(startAgeHours)));
        _chanceFromHereOn = new double[laws.Length + 1];
        for (int device = laws.Length - 1; device >= 0; device--)
        {
            _chanceFromHereOn[device] = Hazards.Either(_chanceInMission[device], _chanceFromHereOn[device + 1]);
        }
    }

    public override double ChanceOfAny => _chanceFromHereOn[0];

    public override Failure First(ref SplitMix random)
    {
        _due.Clear();
        Array.Fill(_bornAt, -_startAgeHours);
        Work += _laws.Length / 4;
        for (int device = 0; device < _laws.Length; device++)
        {
            // Until one has failed, each draw is made given that this device or a later one does.
            double chance = random.NextFraction() * (AlwaysFails && _due.Count == 0 ? _chanceFromHereOn[device] : 1);
            if (chance < _chanceInMission[device])
            {
                LifeLaw law = _laws[device];
                _due.Enqueue(device, Math.Max(0, law.AgeAt(law.HazardUntil(_startAgeHours) + Hazards.OfChance(chance)) - _startAgeHours));
            }
        }

        return Next(ref random);
    }

    public override Failure Next(ref SplitMix random)
    {
        if (!_due.TryPeek(out int device, out double hours))
        {
            return Failure.Never;
        }

        Work += 4;
        _bornAt[device] = hours;
        _due.DequeueEnqueue(device, hours + _laws[device].AgeAt(Hazards.OfChance(random.NextFraction())));
        return new Failure(hours, device);
    }

    public override double HazardBetween(double fromHours, double untilHours)
    {
        (double sum, double own) = (0, 0);
        for (int device = 0; device < _laws.Length; device++)
        {
            if (!IsLikeTheLast(device))
            {
                own = _laws[device].HazardUntil(untilHours - _bornAt[device]) - _laws[device].HazardUntil(fromHours - _bornAt[device]);
            }

            sum += own;
        }

        Work += _laws.Length / 2;
        return sum;
    }

    public override double RateAt(double hours)
    {
        double own = 0;
        for (int device = 0; device < _laws.Length; device++)
        {
            own = IsLikeTheLast(device) ? own : _laws[device].RateAt(hours - _bornAt[device]);
            _rateUpTo[device + 1] = _rateUpTo[device] + own;
        }

        return _rateUpTo[^1];
    }

    public override double ShareOf(int device) => (_rateUpTo[device + 1] - _rateUpTo[device]) / _rateUpTo[^1];

    public override int Pick(ref SplitMix random)
    {
        int found = Array.BinarySearch(_rateUpTo, random.NextFraction() * _rateUpTo[^1]);
        return Math.Min(found >= 0 ? found : ~found - 1, _laws.Length - 1);
    }

    public override void Suppose(Failure failure)
    {
        _supposed.Push((failure.Device, _bornAt[failure.Device]));
        _bornAt[failure.Device] = failure.Hours;
    }

    public override void ForgetSupposed()
    {
        while (_supposed.TryPop(out (int Device, double BornAt) was))
        {
            _bornAt[was.Device] = was.BornAt;
        }
    }

    private bool IsLikeTheLast(int device) => device > 0 && _bornAt[device] == _bornAt[device - 1] && _laws[device] == _laws[device - 1];
}
