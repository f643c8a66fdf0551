using XorPod.Core.BurnIn;

namespace XorPod.Client.BurnIn;

/// <summary>An action on a range of one chip, which may take many requests. Bad blocks within it are passed over.</summary>
internal sealed class Job(TestAction action, int address, int countBytes, int key = Pattern.BlankKey)
{
    public TestAction Action { get; } = action;

    public int Key { get; } = key;

    /// <summary>How far it has got, or where it failed.</summary>
    public int Address { get; set; } = address;

    public int EndAddress { get; } = address + countBytes;

    public TestFault Fault { get; set; }

    /// <summary>Whether it enters the slots that hold the chip's log, which other jobs pass over.</summary>
    public bool ReachesSlots { get; init; }

    /// <summary>Whether it runs while all other chips rest.</summary>
    public bool IsSolo { get; init; }

    /// <summary>Whether a mismatch is left for the job's author to explain.</summary>
    public bool IsTrial { get; init; }
}
