namespace XorPod.Analysis.Repairs;

internal enum OutageState
{
    None,

    /// <summary>For detection, or for a spare or a replacement to rebuild onto.</summary>
    Waiting,
    OntoSpare,
    OntoReplacement,
}

/// <summary>The repair of one failed device.</summary>
internal struct Outage
{
    public OutageState State;
    public double DetectedAt;
    public double ReplacedAt;

    /// <summary>How long a random repair takes, and when it began.</summary>
    public double DrawnHours;
    public double StartedAt;

    /// <summary>What a trace says of this repair, if anything.</summary>
    public RecordedRepair? Recorded;

    public bool HasGaps;

    /// <summary>A replacement is written at the speed of one device. This is the part of its one lane that is still free.</summary>
    public double FreeLane;
    public double WantedLanes;

    public readonly bool IsRebuilding => State > OutageState.Waiting;
}
