using XorPod.Cli.Shell;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>What the status says about banks.</summary>
internal static class BankText
{
    public static string Summary(BankReport banks, PodStatus status) => $"of {Words.Count(banks.BankSize, "socket")}. " + banks switch
    {
        { Holds: true } => $"Any one can die without loss{(status.Tolerance >= 3 ? ", and a further chip with it" : "")}.",
        { WeakBanks: [] } => "Until the array is whole again, the death of one may lose data.",
        _ => "Not every one is safe to lose.",
    };

    public static Diagnosis[] Diagnose(BankReport? banks, PodStatus status)
    {
        if (banks is not { WeakBanks: [_, ..] weak })
        {
            return [];
        }

        IEnumerable<string> names = weak.Select(bank => Words.Sockets(Enumerable.Range(bank * banks.BankSize, banks.BankSize)));
        string action = banks.Moves switch
        {
            [_, ..] moves => $"With the power off, {string.Join("; then ", moves.Select(Describe))}.",
            _ when status.MissingMembers > 0 => "Make the array whole first. 'xorpod status' then says which chips to move.",
            _ => "No way was found among the sockets in use. Spread the chips over more banks.",
        };
        return
        [
            new(
                ProblemKind.WeakBank,
                $"The bank of {string.Join(", or of ", names)} holds devices that should be apart. At one tolerance or both, "
                    + "its death, or that and a further chip's, could lose data.",
                action),
        ];
    }

    private static string Describe(ChipMove move) => move.IsSwap
        ? $"swap the chips in sockets {move.From} and {move.To}"
        : $"move the chip in socket {move.From} to socket {move.To}";
}
