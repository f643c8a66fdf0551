using XorPod.Analysis.Layouts;
using XorPod.Client.Text;
using XorPod.Core;

namespace XorPod.Client.Formatting;

/// <summary>The chips beside an array's members, sorted by whether they could join it.</summary>
internal sealed class Newcomers
{
    private readonly SocketStatus[] _spares;
    private readonly int[] _foreign;

    public Newcomers(IReadOnlyList<SocketStatus> sockets)
    {
        int neededBytes = BytesNeeded(sockets);
        string? FlawOf(SocketStatus chip) => chip switch
        {
            { BurnInVerdict: BurnInVerdict.Bad } => "burn-in found it bad",
            _ when chip.Part!.SizeBytes < neededBytes => $"it is smaller than the {Wording.Size(neededBytes)} that the array uses of each",
            { IsUnsuitable: true } => "it has too many bad blocks, or the array was not formatted for its kind",
            _ => null,
        };

        SocketStatus[] blank = [.. sockets.Where(chip => chip is { State: SocketState.Blank, Part: not null })];
        Blank = [.. blank.Where(chip => FlawOf(chip) is null)
            .OrderByDescending(chip => chip.Part!.SizeBytes).ThenBy(chip => chip.BurnInVerdict == BurnInVerdict.Suspect)];
        Unfit = [.. blank.Except(Blank).Select(chip => new LeftOutChip(chip.Socket, FlawOf(chip)!))];
        _spares = [.. sockets.Where(chip => chip.State == SocketState.Spare)];
        _foreign = [.. sockets.Where(chip => chip.State is SocketState.Foreign or SocketState.SetAside).Select(chip => chip.Socket)];
    }

    /// <summary>The blank chips that the array could use, the largest and soundest first.</summary>
    public IReadOnlyList<SocketStatus> Blank { get; }

    public IReadOnlyList<LeftOutChip> Unfit { get; }

    /// <summary>How much the array uses of each chip.</summary>
    public static int BytesNeeded(IEnumerable<SocketStatus> sockets) => sockets.Where(chip => chip is { Member: >= 0, Part: not null })
        .Select(chip => chip.Part!.SizeBytes - chip.UnusedBytes).DefaultIfEmpty().Min();

    public void RefuseOtherData()
    {
        if (_foreign.Length > 0)
        {
            throw new InvalidOperationException($"Other data is on {Wording.Sockets(_foreign)}, so nothing was changed. "
                + "Take it out, or destroy it with 'xorpod wipe', or name a layout that needs only the blank chips.");
        }
    }

    /// <summary>The chips that a layout needs beyond today's members. Spares are taken only when the blank ones run out.</summary>
    public SocketStatus[] Take(LayoutSpec layout, int members)
    {
        int wanted = layout.DeviceCount - members;
        if (wanted < 0)
        {
            throw new InvalidOperationException(
                $"{layout.Name} has {layout.DeviceCount} devices, and the array has {members} members. It cannot grow onto fewer chips.");
        }

        SocketStatus[] taken = [.. Blank.Concat(_spares).Take(wanted)];
        if (taken.Length < wanted)
        {
            RefuseOtherData();
            string unfit = string.Concat(Unfit.GroupBy(chip => chip.Reason, chip => chip.Socket)
                .Select(chips => $" Left out {Wording.Sockets(chips)}: {chips.Key}."));
            throw new InvalidOperationException($"Too few chips: {layout.Name} needs {Wording.Count(wanted, "more chip")}, "
                + $"and the enclosure has {taken.Length} to give.{unfit} Fit blank ones, or leave out --layout.");
        }

        return taken;
    }
}
