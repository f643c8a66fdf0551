using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>Devices with one constant failure rate, which make a Poisson process together.</summary>
internal sealed class SteadyPopulation(int devices, double failuresPerHour, double missionHours) : Population
{
    private readonly double _meanGapHours = 1 / (devices * failuresPerHour);
    private double _hours;

    public override double ChanceOfAny { get; } = Hazards.ChanceOf(devices * failuresPerHour * missionHours);

    public override Failure First(ref SplitMix random)
    {
        double chance = random.NextFraction() * (AlwaysFails ? ChanceOfAny : 1);
        if (chance < ChanceOfAny)
        {
            _hours = Hazards.OfChance(chance) * _meanGapHours;
            return new Failure(_hours, random.Below(devices));
        }

        return Failure.Never;
    }

    public override Failure Next(ref SplitMix random)
    {
        _hours -= Math.Log(1 - random.NextFraction()) * _meanGapHours;
        return new Failure(_hours, random.Below(devices));
    }

    public override double HazardBetween(double fromHours, double untilHours) => (untilHours - fromHours) / _meanGapHours;

    public override double RateAt(double hours) => 1 / _meanGapHours;

    public override double ShareOf(int device) => 1.0 / devices;

    public override int Pick(ref SplitMix random) => random.Below(devices);
}
