namespace XorPod.Client.BurnIn;

/// <summary>How long a program or an erase takes. Polling only brackets that, and coarsely on a slow controller.</summary>
internal readonly record struct BusyTime(int LeastMicroseconds, int MostMicroseconds)
{
    /// <summary>A running mean that leans to the latest sample, since wear slows a chip.</summary>
    public BusyTime With(BusyTime sample) =>
        this == default
            ? sample
            : new((LeastMicroseconds + sample.LeastMicroseconds) / 2, (MostMicroseconds + sample.MostMicroseconds) / 2);
}
