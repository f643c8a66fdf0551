using XorPod.Core;

namespace XorPod.Client.BurnIn;

/// <summary>One entry of a burn-in report's <c>chips</c>.</summary>
internal sealed record ChipVerdict(int Socket, string? Part, BurnInVerdict Verdict, string Reason)
{
    public Defect? Defect { get; init; }

    public bool Failed => Verdict == BurnInVerdict.Bad;

    public int Passes { get; init; }

    /// <summary>The wear that this run caused on the most worn block, up to its end or to the chip's failure.</summary>
    public int EraseCycles { get; init; }

    /// <summary>The same with all earlier wear.</summary>
    public int MaxEraseCount { get; init; }

    public int? RatedCycles { get; init; }

    public int? ProgramMicroseconds { get; init; }

    public int? EraseMicroseconds { get; init; }

    public int BadBlocks { get; init; }

    public int CorrectedErrors { get; init; }

    public int ReadErrors { get; init; }

    /// <summary>Whether the chip's own label now holds the verdict, so that <c>format</c> knows of it.</summary>
    public bool Labelled { get; init; }
}

/// <summary>The chips' verdicts, and what stopped the run if it did not finish.</summary>
internal sealed record BurnInResult(ChipVerdict[] Chips, int Passes, bool Resumed, Exception? Interruption);
