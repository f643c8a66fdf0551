using XorPod.Core;
using XorPod.Core.Chips;

namespace XorPod.Client.BurnIn;

/// <summary>Gives chips their verdicts. A defect makes a chip bad; standing out from its like makes it suspect.</summary>
internal sealed class Jury(IReadOnlyCollection<TestedChip> chips)
{
    public const int LeastPeers = 3;
    public const double SlowBesidePeers = 1.5;

    private const double SlowBesideDatasheet = 3;

    /// <summary>Null with too few values to have a middle.</summary>
    public static int? Median(IEnumerable<int> values) =>
        values.Where(value => value > 0).Order().ToArray() is { Length: >= LeastPeers } sorted ? sorted[sorted.Length / 2] : null;

    public static bool AreAlike(ChipPart one, ChipPart other) =>
        (one.JedecId, one.Kind, one.SizeBytes) == (other.JedecId, other.Kind, other.SizeBytes);

    public ChipVerdict Judge(TestedChip chip)
    {
        ChipRecord record = chip.Record;
        ChipPart part = chip.Area.Part;
        string[] doubts = [.. Doubts(chip).OfType<string>()];
        (BurnInVerdict verdict, string reason) = chip.IsBad ? (BurnInVerdict.Bad, Reasons.Of(record.Finding, part))
            : record.Stage < Stage.Tested ? (BurnInVerdict.Unknown, Reasons.Unfinished)
            : doubts.Length > 0 ? (BurnInVerdict.Suspect, string.Join(' ', doubts))
            : (BurnInVerdict.Good, $"No fault in {Reasons.Count(record.Sweep / 2, "pass", "es")}.");
        return new ChipVerdict(chip.Socket, part.Name, verdict, reason)
        {
            Defect = chip.IsBad ? record.Finding.Defect : null,
            Passes = record.Sweep / 2,
            EraseCycles = record.Cycles,
            MaxEraseCount = record.EarlierErases + record.Cycles,
            RatedCycles = part.RatedCycles > 0 ? part.RatedCycles : null,
            ProgramMicroseconds = Middle(record.ProgramTime),
            EraseMicroseconds = Middle(record.EraseTime),
            BadBlocks = chip.Area.BadBlocks,
            CorrectedErrors = record.Corrections,
            ReadErrors = record.Rereads,
        };
    }

    private static int? Middle(BusyTime time) => time.LeastMicroseconds > 0 ? (time.LeastMicroseconds + time.MostMicroseconds) / 2 : null;

    private IEnumerable<string?> Doubts(TestedChip chip)
    {
        ChipRecord record = chip.Record;
        ChipPart part = chip.Area.Part;
        yield return Slowness(chip, "an erase", peer => peer.Record.EraseTime);
        yield return Slowness(chip, "a page program", peer => peer.Record.ProgramTime)
            ?? (record.ProgramTime.LeastMicroseconds > SlowBesideDatasheet * part.ProgramMicroseconds
                ? $"Slow: a page program takes {Reasons.Time(Middle(record.ProgramTime)!.Value)}, "
                    + $"and {Reasons.Time(part.ProgramMicroseconds)} is typical of the part."
                : null);
        yield return record.GrownBlockCount == 0 ? null
            : $"{Reasons.Count(record.GrownBlockCount, "bad block")} that the maker did not mark, "
                + $"first at {Reasons.Place(record.GrownBlocks[0], part)}.";
        yield return record.Corrections == 0
            ? null
            : $"Stuck or weak bits: its ECC had to mend {Reasons.Count(record.Corrections, "read")}.";
        yield return record.Rereads == 0
            ? null
            : $"{Reasons.Count(record.Rereads, "read")} came out wrong, and right when repeated. Check the wiring.";
    }

    // The chip's least possible time is held against the others' greatest, so that coarse polling accuses nobody.
    private string? Slowness(TestedChip chip, string action, Func<TestedChip, BusyTime> timeOf) =>
        Median(chips.Where(peer => AreAlike(peer.Area.Part, chip.Area.Part)).Select(peer => timeOf(peer).MostMicroseconds)) is { } median
        && timeOf(chip).LeastMicroseconds > SlowBesidePeers * median
            ? $"Slow: {action} takes {Reasons.Time(Middle(timeOf(chip))!.Value)}, against a median of {Reasons.Time(median)}."
            : null;
}
