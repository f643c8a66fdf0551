using Spectre.Console;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Core;

namespace XorPod.Cli.Monitoring;

/// <summary>The sockets as tiles, in the largest of three sizes that fits. Letters say all that colours do.</summary>
internal sealed class SocketMap(Snapshot snapshot)
{
    private const string WearBars = "▁▂▃▄▅▆▇█";
    private const int MediumWidth = 6;
    private const int SmallWidth = 2;
    private const int RowLabelWidth = 4;

    private static readonly Color WearColour = Color.DarkSeaGreen4;
    private static readonly Style Sound = new(Color.Grey93, Color.DarkGreen);
    private static readonly Style Parity = new(Color.Grey93, Color.DeepSkyBlue4_1);
    private static readonly Style Standby = new(Color.Grey93, Color.Grey30);
    private static readonly Style Busy = new(Color.Grey0, Color.SkyBlue1);
    private static readonly Style Doubtful = new(Color.Grey0, Color.Gold3_1);
    private static readonly Style Broken = new(Color.Grey100, Color.Red3);

    private readonly SocketStatus[] _sockets =
        [.. snapshot.Sockets.Reverse().SkipWhile(socket => socket.State == SocketState.Empty).Reverse()];

    private int NumberWidth => _sockets.Length > 100 ? 3 : 2;

    private int LargeWidth => NumberWidth + " parity".Length;

    public List<Line> Draw(int width, int height)
    {
        List<Line> large = [.. _sockets.Chunk(PerRow(width, LargeWidth + 1))
            .SelectMany(row => (Line[])[Row(row, Heading), Row(row, Figures), new()])];
        if (large.Count <= height)
        {
            return large;
        }

        List<Line> medium = [.. _sockets.Chunk(PerRow(width, MediumWidth + 1)).Select(Medium), .. Legend(width)];
        return medium.Count <= height ? medium : [.. Small(width), .. Legend(width)];
    }

    private static int PerRow(int width, int tileWidth) =>
        width / tileWidth is >= 8 and int tiles ? tiles / 8 * 8 : Math.Max(1, width / tileWidth);

    private string Figures(SocketStatus socket)
    {
        string wear = Snapshot.WearOf(socket) is { } share ? $"{Math.Min(999, Math.Floor(100 * share))}%" : "";
        string errors = ChipReport.ErrorsOf(socket) switch { 0 => "", > 999 => "!1k+", int count => $"!{count}" };
        return $"{wear,4}{errors.PadLeft(LargeWidth - 4)}";
    }

    private Line Row(SocketStatus[] sockets, Func<SocketStatus, string> textOf) =>
        sockets.Aggregate(new Line(), (line, socket) => line.Add(textOf(socket), StyleOf(socket)).Add(" "));

    private string Heading(SocketStatus socket) =>
        $"{$"{socket.Socket}".PadLeft(NumberWidth)} {LookOf(socket).ShortName}".PadRight(LargeWidth)[..LargeWidth];

    private Line AddBrief(Line line, SocketStatus socket)
    {
        Style style = StyleOf(socket);
        line.Add(LookOf(socket).Letter, style);
        if (ChipReport.ErrorsOf(socket) > 0)
        {
            return line.Add("!", style);
        }

        if (Snapshot.WearOf(socket) is not { } wear)
        {
            return line.Add(" ", style);
        }

        int bar = Math.Clamp((int)(wear * WearBars.Length), 0, WearBars.Length - 1);
        return line.Add($"{WearBars[bar]}", new Style(WearColour, style.Background));
    }

    private Line Medium(SocketStatus[] sockets) =>
        sockets.Aggregate(new Line(), (line, socket) => AddBrief(line.Add($"{socket.Socket,3} ", StyleOf(socket)), socket).Add(" "));

    private IEnumerable<Line> Small(int width)
    {
        int perRow = Math.Min(32, PerRow(width - RowLabelWidth - 3, SmallWidth));
        IEnumerable<string> offsets = Enumerable.Range(0, (perRow + 7) / 8)
            .Select(eighth => $"+{8 * eighth}".PadRight((8 * SmallWidth) + 1));
        yield return new Line().Add(new string(' ', RowLabelWidth) + string.Concat(offsets).TrimEnd(), Line.Dim);
        foreach (SocketStatus[] row in _sockets.Chunk(perRow))
        {
            yield return row.Index().Aggregate(
                new Line().Add($"{row[0].Socket,RowLabelWidth - 1}", Line.Dim),
                (line, tile) => AddBrief(line.Add(tile.Index % 8 == 0 ? " " : ""), tile.Item));
        }
    }

    private IEnumerable<Line> Legend(int width)
    {
        var line = new Line();
        IEnumerable<(string Sign, string Name, Style Style)> entries =
            _sockets.Select(LookOf).Distinct().Select(look => (look.Letter, look.Name, look.Style));
        foreach ((string sign, string name, Style style) in entries.Append(("▁▄█", "wear", new Style(WearColour)))
            .Append(("!", "errors", Doubtful)))
        {
            if (line.Length + sign.Length + name.Length + 1 > width)
            {
                yield return line;
                line = new Line();
            }

            line.Add(sign, style).Add(line.Length + name.Length + 3 > width ? $" {name}" : $" {name}  ", Line.Dim);
        }

        yield return line;
    }

    private Style StyleOf(SocketStatus socket) =>
        socket.State is SocketState.Online or SocketState.Spare && ChipReport.ErrorsOf(socket) > 0 ? Doubtful : LookOf(socket).Style;

    private Look LookOf(SocketStatus socket) => (socket.State, snapshot.RoleOf(socket), socket.BurnInVerdict) switch
    {
        (SocketState.Online, Role.Data, _) => new("D", "data", Sound),
        (SocketState.Online, Role.Parity, _) => new("P", "parity", Parity),
        (SocketState.Online, _, _) => new("M", "member", Sound),
        (SocketState.Spare, _, _) => new("S", "spare", Standby),
        (SocketState.Rebuilding, _, _) => new("R", "rebuilding", Busy, "refill"),
        (SocketState.Testing, _, _) => new("T", "testing", Busy, "test"),
        (SocketState.Missing, _, _) => new("X", "missing", Broken, "GONE"),
        (SocketState.Failing, _, _) => new("F", "failing", Broken, "FAILS"),
        (SocketState.Unsupported, _, _) => new("U", "unusable", Broken, "UNFIT"),
        (SocketState.Blank, _, BurnInVerdict.Bad) => new("B", "bad", Broken, "BAD"),
        (SocketState.Blank, _, BurnInVerdict.Suspect) => new("?", "suspect", Doubtful, "doubt"),
        (SocketState.Blank, _, BurnInVerdict.Good) => new("g", "good", Standby),
        (SocketState.Blank, _, _) => new("b", "blank", Standby),
        (SocketState.Stale, _, _) => new("s", "stale", Doubtful),
        (SocketState.Duplicate, _, _) => new("c", "copy", Doubtful),
        (SocketState.SetAside, _, _) => new("A", "set aside", Broken, "ASIDE"),
        (SocketState.Foreign, _, _) => new("o", "other data", Doubtful, "other"),
        (SocketState.Empty, _, _) => new("·", "empty", Line.Dim),
        _ => new("#", Words.Name(socket.State), Doubtful),
    };

    private sealed record Look(string Letter, string Name, Style Style, string? Abbreviation = null)
    {
        public string ShortName => Abbreviation ?? Name;
    }
}
