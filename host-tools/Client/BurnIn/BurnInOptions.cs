namespace XorPod.Client.BurnIn;

internal sealed record BurnInOptions
{
    public const int MostPasses = 1_000_000;

    /// <summary>Null for as many as the run that is being resumed had, or else one.</summary>
    public int? Passes { get; init; }

    /// <summary>Whether an array, or other data that the chips hold at the start, may be destroyed.</summary>
    public bool Force { get; init; }

    /// <summary>Whether to start afresh even if the chips hold an unfinished run.</summary>
    public bool Restart { get; init; }

    /// <summary>How long to keep trying after an interruption.</summary>
    public TimeSpan Wait { get; init; } = TimeSpan.FromMinutes(1);

    public Action<BurnInProgress> Progress { get; init; } = _ => { };

    public Action<string> Note { get; init; } = _ => { };

    public CancellationToken Stop { get; init; }
}
