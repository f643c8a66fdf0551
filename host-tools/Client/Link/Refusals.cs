using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Client.Link;

/// <summary>Puts a controller's refusals into words.</summary>
internal static class Refusals
{
    public static PodRefusedException Of(Reply reply)
    {
        long detail = reply.Fields().ReadInt64();
        return new PodRefusedException(reply.Code, Explain(reply.Code, detail)) { Detail = detail };
    }

    public static string Explain(Outcome code, long detail = 0) => code switch
    {
        Outcome.Unformatted =>
            "The chips hold no array that can be seen. If there should be one, run 'xorpod status'. Or make one with 'xorpod format'.",
        Outcome.OutOfRange => "The request lies outside the volume. 'xorpod status' shows its size.",
        Outcome.Full => "The array is full. Free some space with 'xorpod trim'; overwriting still works.",
        Outcome.DataLost => "More chips have failed than the layout can make up for. Put back any missing chips, and run 'xorpod status'.",
        Outcome.TooFewChips =>
            "Too few of the array's chips are present. Put back the missing ones, in any sockets, and run 'xorpod status'.",
        Outcome.DoesNotFit => $"The data does not fit the higher tolerance. Free {detail} bytes with 'xorpod trim', and try again.",
        Outcome.ArrayExists => "The chips already hold an array. To destroy it, add --force.",
        Outcome.ForeignChip => $"The chip in socket {detail} holds other data. To destroy that, add --force.",
        Outcome.UnsuitableChip =>
            $"Socket {detail} is empty, or its chip is too small, of the wrong kind, bad, or fails its writes. "
                + "'xorpod probe' shows the chips.",
        Outcome.HeapTooSmall => $"The array needs {detail} bytes of the controller's memory, which is more than it has. "
            + "Use fewer chips and sockets, or a board with PSRAM.",
        Outcome.NewerFormat => "The chips were written by a newer release, and are left untouched. Update the firmware.",
        Outcome.NotAdjustable =>
            "The array's layout has no form with that tolerance. Flat, tuned, punctured and square have 2 and 3, and dense 3 and 4.",
        Outcome.Degraded => "The tolerance is not lowered while chips are missing or being rebuilt. Run 'xorpod rebuild' first.",
        Outcome.PolicyForbids => $"The controller would raise the tolerance again at once, because {Describe((Trigger)detail)}. "
            + "'xorpod policy' changes its thresholds.",
        Outcome.NoSpare => "No spare or blank chip is there to take over. "
            + "Fit a blank chip in any socket, or reuse a chip with 'xorpod spare SOCKET --force'.",
        Outcome.Invalid =>
            "The controller refused an argument that makes no sense or is beyond its limits. Check it against 'xorpod status'.",
        Outcome.WriteFailed => "Writes failed on too many chips. Check the power supply and the wiring, and run 'xorpod status'.",
        Outcome.MetadataLost => "No intact copy of the array's newest metadata was found. "
            + "Put back any missing chips, or dump the chips and run 'xorpod recover'.",
        Outcome.TooManyChips => "The array has no free entry for a further chip. Take out a spare or a stale chip first.",
        Outcome.ChipInUse => $"The array still uses the chip in socket {detail}. 'xorpod status' shows what for.",
        Outcome.NotClaimed => "Another burn-in has the chips. Wait for it to end; 'xorpod monitor' shows which chips it has.",
        Outcome.Conflict => "The chips hold several histories or arrays, so nothing is read or written. "
            + "'xorpod status' shows the sides, and 'xorpod resolve' keeps one.",
        Outcome.NewestIncomplete => "The newest data needs chips that are absent, so nothing is written. "
            + "'xorpod status' names the chips to put back.",
        Outcome.HistoryChanged => "Chips have brought another history of the volume, and writes that were not flushed are lost. "
            + "Run 'xorpod status', and start afresh.",
        Outcome.WornOut => "So many extents have gone bad that no new data can be placed. "
            + "If the supply was at fault, run 'xorpod scrub'; otherwise fit blank chips and run 'xorpod rebuild'.",
        Outcome.Reconfiguring => "A switch or a growth is under way, and must finish first. 'xorpod status' shows its progress.",
        Outcome.NothingToGain => "The array has that layout, and already uses all that it can of its chips.",
        Outcome.NoRoomToGrow => "Too little is free to begin growing, so nothing was changed. "
            + "Free some space with 'xorpod trim', or fit more chips.",
        Outcome.OutgrowsExtents => "That layout is too large for the extents that format chose for these chips, so nothing was changed. "
            + "Choose a smaller one, or back up, format and restore.",
        Outcome.NoSuchFile => "There is no such file. 'xorpod files ls' lists them.",
        Outcome.HoldsOtherData => "The volume holds data that is not files, so nothing was changed. "
            + "Files need a blank volume: copy that data out, and free it with 'xorpod trim' or 'xorpod format'.",
        Outcome.HoldsFiles => "The volume holds files, which raw writes and trims would damage. Use 'xorpod files', or add --force.",
        Outcome.FileInUse => "Another host is in the middle of writing. Try again when it has finished.",
        Outcome.TooManyFiles => "The volume has 1,020 files, which is the most. Delete some with 'xorpod files rm'.",
        Outcome.BadName => "A file's name has 1 to 96 bytes of UTF-8, with no control character or backslash. "
            + "A slash parts it, and no part may be empty, '.' or '..'.",
        Outcome.Interrupted => "The file was replaced or deleted meanwhile. Try again.",
        Outcome.Dropped => "The ring has dropped those bytes to make room.",
        Outcome.ReadOnly => "The controller is read-only, so nothing is written. "
            + "Run 'xorpod readonly off'; or, if its read-only jumper is fitted, take that off and restart it.",
        Outcome.OtherArray => "The controller behind 'xorpod serve' holds another array than the one that it serves. "
            + "Connect the first one again, or restart the server.",
        Outcome.UnknownOperation => "The controller's firmware does not know this request. Update the firmware.",
        Outcome.Malformed => "The controller could not make sense of the request. "
            + "Try again, and check that xorpod and the firmware are of the same release.",
        Outcome.Exported => "NBD clients are using the volume through 'xorpod serve', so nothing was changed. Disconnect them first.",
        _ => $"The controller refused the request ({code}).",
    };

    public static string Describe(Trigger trigger) => trigger switch
    {
        Trigger.None => "the host asked for it",
        Trigger.Wear => "chips are worn",
        Trigger.Failures => "too many chips have failed lately",
        Trigger.Errors => "chips give too many errors",
        Trigger.EraseTime => "chips have become slow to erase",
        _ => $"of trigger {(int)trigger}",
    };
}
