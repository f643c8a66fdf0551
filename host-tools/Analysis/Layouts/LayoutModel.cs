using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>A layout at one tolerance, as analysis sees it: which failure sets lose data. Safe to share between threads.</summary>
public abstract class LayoutModel
{
    private protected LayoutModel(string name, int tolerance, int deviceCount, double dataDevices)
    {
        Name = name;
        Tolerance = tolerance;
        DeviceCount = deviceCount;
        DataDevices = dataDevices;
    }

    /// <summary>The SPEC, such as <c>tuned:3</c>, or the name of a layout file.</summary>
    public string Name { get; }

    /// <summary>The number of failures that it always survives.</summary>
    public int Tolerance { get; }

    /// <summary>The number of devices, which are numbered from 0.</summary>
    public int DeviceCount { get; }

    /// <summary>The capacity, in devices.</summary>
    public double DataDevices { get; }

    /// <summary>How much is read to rebuild one device, in devices, averaged over the device that failed.</summary>
    public abstract double RebuildReads { get; }

    /// <summary>The number of parities that a block of data goes into, on average: what a write costs.</summary>
    public double XorsPerBlock => Groups?.Parity
        ?? (double)Equations!.Stripes.Sum(stripe => stripe.Data.Length) / Equations.DataCells.Length;

    /// <summary>The XOR equations, or null for RAID groups with more than one parity.</summary>
    public abstract Layout? Equations { get; }

    /// <summary>The separate groups that the layout consists of, for <c>raid</c> and <c>mirror</c>; otherwise null.</summary>
    internal virtual RaidGroups? Groups => null;

    /// <summary>An empty failure set. Keep one for each thread of a simulation, and clear it between trials.</summary>
    internal abstract FailureSet NewFailureSet();

    /// <summary>Whether data is lost when these distinct devices have all failed.</summary>
    public bool LosesData(params ReadOnlySpan<int> failedDevices) => NewFailureSet().LosesData(failedDevices);

    /// <summary>The exact counts of survivable sets, for as many sizes as the effort reaches.</summary>
    internal abstract SurvivorCounts CountSurvivors(CountingEffort effort);
}
