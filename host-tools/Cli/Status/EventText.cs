using XorPod.Cli.Shell;
using XorPod.Client.Link;
using XorPod.Core.Health;

namespace XorPod.Cli.Status;

internal static class EventText
{
    public static string Of(PodEvent entry)
    {
        string chip = entry.Socket < 0 ? "A chip" : $"The chip in socket {entry.Socket}";
        return entry.Kind switch
        {
            EventKind.Formatted => $"Formatted on {entry.Detail} chips at tolerance {entry.Value}.",
            EventKind.ChipMissing => $"{chip} stopped answering.",
            EventKind.ChipReturned => $"{chip} came back.",
            EventKind.ChipFailing =>
                $"{chip} gets no more writes, because {(entry.Value == 1 ? "the host evicted it" : "its writes failed")}.",
            EventKind.ChipAdded => $"{chip} joined the array.",
            EventKind.ChipRejected => $"{chip} could not join the array, because it failed its first writes.",
            EventKind.ChipTookOver =>
                $"{chip} took over as member {entry.Value}"
                    + $"{(entry.Detail < 0 || entry.Detail == entry.Socket ? "" : $", from the one in socket {entry.Detail}")}.",
            EventKind.RebuildStarted => $"A rebuild of {Words.Count(entry.Value, "group")} began.",
            EventKind.RebuildFinished =>
                $"The rebuild finished{(entry.Value > 0 ? $", with {Words.Count(entry.Value, "chip")} still missing" : "")}.",
            EventKind.SwitchStarted => $"Puncturing to tolerance {entry.Value} began, because {Refusals.Describe((Trigger)entry.Detail)}.",
            EventKind.SwitchFinished => $"All data has tolerance {entry.Value}.",
            EventKind.SwitchBlocked =>
                $"A switch is due, because {Refusals.Describe((Trigger)entry.Detail)}, "
                    + $"but {Blocks.ToBytes(entry.Value)} bytes must be freed first.",
            EventKind.ToleranceLowered => $"The host lowered the tolerance to {entry.Value}.",
            EventKind.ScrubFinished => $"A scrub repaired {Words.Count(entry.Value, "block")}, and found {entry.Detail} lost.",
            EventKind.BlocksLost => $"{Blocks.Size(entry.Value)} was given up as lost, from offset {Blocks.ToBytes(entry.Detail)} on.",
            EventKind.PolicyChanged => "The host changed the policy.",
            EventKind.Advice => $"The host advised tolerance {entry.Value}{DriverText.GroundOf(entry.Detail)}.",
            EventKind.BankRevived => $"Cycling the power of bank {entry.Value} brought back {Words.Count(entry.Detail, "chip")}.",
            EventKind.Crash => $"The firmware restarted after a crash (code {entry.Value:X8}, detail {entry.Detail}).",
            EventKind.ExtentRepaired => $"{chip} had {Words.Count(entry.Value, "bad block")}, now rewritten.",
            EventKind.ExtentRetired => $"{chip} no longer uses extent {entry.Value}, which failed too many writes.",
            EventKind.ExtentsRestored => $"{chip} uses {Words.Count(entry.Value, "retired extent")} again, after a trial.",
            EventKind.FormatUpgraded => $"The array moved to version {entry.Value} of the format, which earlier releases refuse.",
            EventKind.Resolved => $"The host kept one side{(entry.Socket < 0 ? "" : $", that of socket {entry.Socket},")} over the others.",
            EventKind.GrowthStarted =>
                $"The array began to grow{(entry.Value > entry.Detail ? $" from {entry.Detail} to {entry.Value} chips" : "")}.",
            EventKind.GrowthFinished => $"The growth finished, on {entry.Value} chips.",
            EventKind.Cleared => "The host cleared the warnings about failed and replaced chips.",
            EventKind.Renamed => "The host changed the array's name.",
            EventKind.ScrubStopped => $"The host {(entry.Value == 1 ? "cancelled" : "paused")} a scrub.",
            EventKind.EvictionCancelled => $"{chip} is member {entry.Value} again, because the host cancelled its eviction.",
            _ => $"Event of kind {(int)entry.Kind}, with values {entry.Value} and {entry.Detail}.",
        };
    }
}
