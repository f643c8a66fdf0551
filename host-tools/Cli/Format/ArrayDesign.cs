using XorPod.Analysis.Layouts;
using XorPod.Analysis.Placement;
using XorPod.Analysis.Planning;
using XorPod.Cli.Shell;
using XorPod.Core;

namespace XorPod.Cli.Format;

/// <summary>The array that a request makes of the chips that are there: its layout, and each chip's role.</summary>
internal sealed class ArrayDesign
{
    private readonly FormatRequest _request;
    private readonly LayoutSpec _layout;
    private readonly List<LeftOutChip> _leftOut = [];

    public ArrayDesign(FormatRequest request, IReadOnlyList<SocketStatus> sockets)
    {
        _request = request;
        List<SocketStatus> usable = LeaveOutUnusable(sockets);
        int askedSpares = request.Spares ?? 0;
        if (request.Layout is null)
        {
            RequireChips(usable.Count, 2, askedSpares, "the smallest layout");
            (_layout, _, Reason) = DefaultLayout.For(usable.Count - askedSpares, request.Tolerance);

            // A placement uses every chip, so the reason must not speak of any left over.
            Reason = request.Placement is null ? Reason : DefaultLayout.For(_layout.DeviceCount, request.Tolerance).Reason;
        }
        else
        {
            _layout = request.Layout;
            RequireChips(usable.Count, _layout.DeviceCount, askedSpares, _layout.Name);
        }

        LayoutModel form = _layout.At(request.Tolerance);
        Tolerance = form.Tolerance;
        PlacementKind? kind = request.Placement is null ? null : PlacementNames.Parse(request.Placement);
        int memberCount = kind switch
        {
            null => form.DeviceCount,
            PlacementKind.Fixed => (usable.Count - askedSpares) / form.DeviceCount * form.DeviceCount,
            _ => usable.Count,
        };
        List<SocketStatus> members = ChooseMembers(usable, memberCount);
        Members = [.. members.Select(member => member.Socket)];
        SharedChip = HasSharedParity && kind is null ? members[^1] : null;
        Spares = ChooseSpares([.. usable.Except(members)], members);
        if (kind is not (null or PlacementKind.Fixed) || memberCount > form.DeviceCount)
        {
            Placement = ControllerPlacement.Create(request.Placement!, memberCount, form, request.Seed ?? 1);
            SpareSpaceChips = kind == PlacementKind.Fixed ? 0 : request.Spares ?? Math.Min(1, memberCount - form.DeviceCount);
        }
    }

    public string LayoutName => _layout.Name;

    public int Tolerance { get; }

    /// <summary>Why this layout, if the user named none.</summary>
    public string? Reason { get; }

    public int[] Members { get; }

    public int[] Spares { get; }

    /// <summary>The chip that takes every write of a shared-parity layout, unless a placement moves that role around.</summary>
    public SocketStatus? SharedChip { get; }

    public int SpareSpaceChips { get; }

    public ControllerPlacement? Placement { get; }

    public IReadOnlyList<LeftOutChip> LeftOut => _leftOut;

    private bool HasSharedParity => _layout.Name.StartsWith("shared:", StringComparison.Ordinal);

    public FormatPlan ToPlan(bool overwrite) => new(_layout.ToForms(), Members)
    {
        Tolerance = Tolerance,
        Spares = Spares,
        Placement = Placement?.Rows.SelectMany(row => row).Select(member => (byte)member).ToArray(),
        SpareSpaceChips = SpareSpaceChips,
        SizeBlocks = _request.SizeBlocks,
        Overwrite = overwrite,
        Seed = _request.Seed ?? 0,
    };

    private List<SocketStatus> LeaveOutUnusable(IReadOnlyList<SocketStatus> sockets)
    {
        _leftOut.AddRange(sockets.Where(socket => socket.Refusal is not null).Select(socket => new LeftOutChip(socket.Socket, socket.Refusal!.TrimEnd('.'))));
        ILookup<bool, SocketStatus> isBad = sockets.Where(socket => socket.Part is not null).ToLookup(socket => socket.BurnInVerdict == BurnInVerdict.Bad);
        _leftOut.AddRange(isBad[true].Select(socket => new LeftOutChip(socket.Socket, "burn-in found it bad")));
        return [.. isBad[false]];
    }

    private void RequireChips(int usable, int devices, int spares, string layout)
    {
        if (usable - spares < devices)
        {
            string withSpares = spares > 0 ? $" and {Words.Count(spares, "spare")}" : "";
            string unusable = _leftOut.Count > 0 ? $" ({Words.Sockets(_leftOut.Select(chip => chip.Socket))} cannot be used)" : "";
            string way = _request.Layout is null ? "check the wiring with 'xorpod probe'" : "leave out --layout to get one that fits";
            throw new CommandException(
                ExitCode.Failed,
                $"Too few chips: {layout} needs {devices} chips{withSpares}, and the enclosure has {usable}{unusable}. Fit more, or {way}.");
        }
    }

    // With chips to choose from, the array gets the largest and soundest. Device i then goes to the i-th of them,
    // except that a shared parity device, which takes every write, goes to a chip that needs no erasing.
    private List<SocketStatus> ChooseMembers(List<SocketStatus> usable, int count)
    {
        SocketStatus? shared = usable.Count > count && HasSharedParity
            ? usable.Where(chip => !chip.Part!.NeedsErase).MaxBy(chip => chip.Part!.SizeBytes)
            : null;
        IEnumerable<SocketStatus> others = usable.Where(chip => chip != shared)
            .OrderByDescending(chip => chip.Part!.SizeBytes)
            .ThenBy(chip => chip.BurnInVerdict == BurnInVerdict.Suspect)
            .Take(shared is null ? count : count - 1)
            .OrderBy(chip => chip.Socket);
        return [.. shared is null ? others : others.Append(shared)];
    }

    private int[] ChooseSpares(List<SocketStatus> rest, List<SocketStatus> members)
    {
        int neededBytes = members.Min(member => member.Part!.SizeBytes);
        ILookup<bool, int> isLargeEnough = rest.ToLookup(chip => chip.Part!.SizeBytes >= neededBytes, chip => chip.Socket);

        // A layout that was chosen for the chips leaves no chip idle, so its spares are a least number.
        int wanted = _request is { Layout: not null, Spares: { } asked } ? asked : rest.Count;
        int[] spares = [.. isLargeEnough[true].Take(wanted)];
        _leftOut.AddRange(isLargeEnough[true].Except(spares).Select(socket => new LeftOutChip(socket, "no more spares were asked for")));
        _leftOut.AddRange(isLargeEnough[false].Select(socket => new LeftOutChip(socket, "it is too small to be a spare")));
        return spares.Length >= Math.Min(_request.Spares ?? 0, rest.Count)
            ? spares
            : throw new CommandException(ExitCode.Failed, $"A spare needs {Units.Size(neededBytes)}, which {Words.Sockets(isLargeEnough[false])} cannot give. Fit larger chips, or ask for fewer spares.");
    }

    internal sealed record LeftOutChip(int Socket, string Reason);
}
