using XorPod.Analysis.Sampling;

namespace XorPod.Analysis.Lifetime;

/// <summary>Devices that fail by laws. Besides drawing failures it knows how likely each is, which importance sampling needs.</summary>
internal abstract class Population : FailureSource
{
    /// <summary>The chance that anything fails during the mission.</summary>
    public abstract double ChanceOfAny { get; }

    /// <summary>Whether every lifetime is drawn with a failure in it. Each then stands for <see cref="ChanceOfAny"/> of one.</summary>
    public bool AlwaysFails { get; init; }

    /// <summary>The devices examined so far, as a measure of the time taken.</summary>
    public long Work { get; protected set; }

    /// <summary>The mean number of failures between two times, if no device is replaced in between.</summary>
    public abstract double HazardBetween(double fromHours, double untilHours);

    /// <summary>Failures per hour of all the devices. <see cref="ShareOf"/> and <see cref="Pick"/> then refer to this time.</summary>
    public abstract double RateAt(double hours);

    public abstract double ShareOf(int device);

    public abstract int Pick(ref SplitMix random);

    /// <summary>Replaces a device in thought, until <see cref="ForgetSupposed"/>.</summary>
    public virtual void Suppose(Failure failure)
    {
    }

    public virtual void ForgetSupposed()
    {
    }
}
