using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>One entry of the status's <c>chips</c>.</summary>
internal sealed record ChipReport(
    int Socket,
    SocketState State,
    string? Part,
    int? Member,
    int MaxEraseCount,
    int MeanEraseCount,
    int? RatedCycles,
    int Errors,
    int ReadErrors,
    int WriteErrors,
    int CorrectedErrors,
    int Failures,
    int BadExtents,
    int UnusedBytes,
    BurnInVerdict BurnIn)
{
    public static ChipReport Of(SocketStatus chip) => new(
        chip.Socket,
        chip.State,
        chip.Part?.Name,
        chip.Member < 0 ? null : chip.Member,
        chip.MaxEraseCount,
        chip.MeanEraseCount,
        chip.Part is { RatedCycles: > 0 } part ? part.RatedCycles : null,
        ErrorsOf(chip),
        chip.ReadErrors,
        chip.WriteErrors,
        chip.CorrectedErrors,
        chip.Failures,
        chip.BadExtents,
        chip.UnusedBytes,
        chip.BurnInVerdict);

    public static int ErrorsOf(SocketStatus chip) => chip.ReadErrors + chip.WriteErrors + chip.CorrectedErrors;
}
