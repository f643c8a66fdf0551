using System.Text.RegularExpressions;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Planning;
using XorPod.Core;
using XorPod.Core.Layouts;

namespace XorPod.Client.Formatting;

/// <summary>What an array is to grow into, with the chips that are there: its layout, and the chips that join.</summary>
public sealed partial class GrowthDesign
{
    private readonly FormatRequest _request;
    private readonly PodStatus _status;
    private readonly LayoutForms _current;
    private readonly SocketStatus[] _members;
    private readonly ArrayDesign? _design;

    /// <summary>Chooses the layout and the new members. It changes no chip.</summary>
    /// <param name="request">The layout, the tolerance and the size, each if it is asked for. The banks stay the array's own.</param>
    /// <param name="status">The array's status.</param>
    /// <param name="layout">The array's layout.</param>
    /// <param name="sockets">What <see cref="PodClient.GetSockets"/> gives.</param>
    /// <exception cref="ArgumentException">The layout lacks the tolerance, or no controller can store it.</exception>
    /// <exception cref="InvalidOperationException">The chips do not suit the layout, or one that is needed holds other data.</exception>
    public GrowthDesign(FormatRequest request, PodStatus status, LayoutForms layout, IReadOnlyList<SocketStatus> sockets)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(status);
        ArgumentNullException.ThrowIfNull(layout);
        ArgumentNullException.ThrowIfNull(sockets);
        if (request is not { Spares: null, Placement: null, BankSize: 0 })
        {
            throw new ArgumentException("A growth takes a layout, a tolerance and a size, and nothing else.", nameof(request));
        }

        request.Check();
        (_request, _status, _current) = (request, status, layout);
        _members = [.. sockets.Where(socket => socket is { Member: >= 0, Part: not null }).OrderBy(socket => socket.Member)];
        var pool = new Newcomers(sockets);
        Before = SpecParser.Xor(layout);
        if (request.Layout is null)
        {
            pool.RefuseOtherData();
            (After, _design) = Roomiest(pool.Blank) ?? (Before, null);
        }
        else
        {
            After = request.Layout;
            _design = KeepsLayout(After) ? null : DesignOf(After, pool.Take(After, _members.Length));
        }

        if (_design is null && (request.Tolerance ?? status.TargetTolerance) != status.TargetTolerance)
        {
            throw new InvalidOperationException("The layout stays as it is, so change its tolerance with 'xorpod tolerance'.");
        }

        Tolerance = _design?.Tolerance ?? status.TargetTolerance;
        Joining = [.. (_design?.Members ?? []).Except(_members.Select(member => member.Socket)).Order()];
        LeftOut = [.. pool.Unfit, .. pool.Blank.Where(chip => !Joining.Contains(chip.Socket))
            .Select(chip => new LeftOutChip(chip.Socket, ReasonToLeaveOut(chip)))];
    }

    /// <summary>Today's layout.</summary>
    public LayoutSpec Before { get; }

    /// <summary>The layout to grow into, which may be today's.</summary>
    public LayoutSpec After { get; }

    /// <summary>The tolerance that the data is to have.</summary>
    public int Tolerance { get; }

    /// <summary>The sockets of the chips that become members.</summary>
    public IReadOnlyList<int> Joining { get; }

    /// <summary>The chips that are fitted and unused, and stay so.</summary>
    public IReadOnlyList<LeftOutChip> LeftOut { get; }

    /// <summary>The plan to give to <see cref="PodClient.ForecastGrowth"/> and <see cref="PodClient.Grow"/>.</summary>
    public FormatPlan ToPlan() => _design?.ToPlan(overwrite: false)
        ?? new FormatPlan(_current, [.. _members.Select(member => member.Socket)])
        {
            Tolerance = Tolerance,
            SizeBlocks = _request.SizeBlocks,
        };

    [GeneratedRegex(@"^(tuned|punctured|square|amended|flat|dense|mirror|mirror-declustered):\d+$")]
    private static partial Regex FamilyWithOneNumber();

    private static LayoutSpec? TryParse(Func<LayoutSpec> parse)
    {
        try
        {
            LayoutSpec spec = parse();
            spec.ToForms();
            return spec;
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            return null;
        }
    }

    private string ReasonToLeaveOut(SocketStatus chip) => _members.All(member => member.Part!.SizeBytes > chip.Part!.SizeBytes)
        ? "it is smaller than the members, and would keep part of each unused"
        : $"{After.Name} has no place for it, but 'xorpod spare' makes it a spare";

    private bool KeepsLayout(LayoutSpec spec) => Core.Store.Tables.StoredLayout.AreAlike(spec.ToForms(), _current);

    private ArrayDesign DesignOf(LayoutSpec spec, IEnumerable<SocketStatus> joining)
    {
        // Without today's tolerance, the nearest one above it, or else the highest.
        int tolerance = _request.Tolerance
            ?? spec.Models.Select(model => model.Tolerance).Order().FirstOrDefault(
                tolerance => tolerance >= _status.TargetTolerance, spec.Models.Max(model => model.Tolerance));
        FormatRequest request = _request with { Layout = spec, Tolerance = tolerance, BankSize = _status.BankSize };
        return new ArrayDesign(request, [.. _members, .. joining]);
    }

    /// <summary>Of the layouts that take in blank chips and keep the tolerance, the one with the most data.</summary>
    private (LayoutSpec, ArrayDesign?)? Roomiest(IReadOnlyList<SocketStatus> blanks)
    {
        int tolerance = _request.Tolerance ?? _status.TargetTolerance;
        LayoutModel today = Before.At(_status.TargetTolerance);
        double dataChips = today.DataDevices * (_members.Length - _status.SpareSpaceChips) / today.DeviceCount;
        long memberBytes = _members.Select(member => (long)member.Part!.SizeBytes).DefaultIfEmpty().Min();

        // The smallest chip sets how much of each is used, so fewer and larger ones may hold more. The blanks come largest first.
        IEnumerable<LayoutSpec> candidates =
            from leastBytes in blanks.Select(chip => Math.Min(chip.Part!.SizeBytes, memberBytes)).Distinct()
            let chips = Math.Min(_members.Length + blanks.Count(chip => chip.Part!.SizeBytes >= leastBytes), LayoutSpec.MaxStoredDevices)
            from spec in CandidatesFor(chips, tolerance)
            where spec is not null && spec.DeviceCount > _members.Length && spec.Models.Any(model => model.Tolerance == tolerance)
            let dataBytes = spec.At(tolerance).DataDevices * leastBytes
            where dataBytes > dataChips * memberBytes
            orderby dataBytes descending
            select spec;
        foreach (LayoutSpec spec in candidates)
        {
            try
            {
                return (spec, DesignOf(spec, blanks.Take(spec.DeviceCount - _members.Length)));
            }
            catch (InvalidOperationException) when (_status.BankSize > 0)
            {
                // This one has no assignment to the banks, and the next may.
            }
        }

        return null;
    }

    // Today's family comes first, so that it wins a tie.
    private IEnumerable<LayoutSpec?> CandidatesFor(int chips, int tolerance)
    {
        if (FamilyWithOneNumber().Match(_current.Name) is { Success: true } match)
        {
            string family = match.Groups[1].Value;
            int number = Enumerable.Range(1, chips).LastOrDefault(number => DevicesOf(family, number) <= chips);
            yield return TryParse(() => LayoutSpec.Parse($"{family}:{number}"));
        }

        yield return TryParse(() => DefaultLayout.For(chips, tolerance).Spec);
        yield return TryParse(() => LayoutSpec.Parse($"flat:{chips}"));

        static int DevicesOf(string family, int number) => family switch
        {
            "tuned" or "punctured" => number * ((2 * number) + 1),
            "amended" => 2 * number * (number + 1),
            "square" => number * (number + 2),
            "mirror" or "mirror-declustered" => 2 * number,
            _ => number,
        };
    }
}
