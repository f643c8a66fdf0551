namespace XorPod.Torture.Histories;

/// <summary>
/// Tries every sequence of a few boots of a small array: which chips are present at each, and whether it idles, writes or
/// rebuilds. After each sequence all the chips come back. A boot that writes nothing leads to no new sequence.
/// </summary>
internal sealed class EveryOrder(Build build, int boots)
{
    private readonly int _chips = build.Plan().Members.Length;

    public enum Deed
    {
        Idle,
        Write,
        Rebuild,
    }

    /// <summary>The arrays of 2 to 6 chips, with as many boots as each can be given in a few minutes.</summary>
    public static IReadOnlyList<(Build Build, int Boots)> Catalogue { get; } =
    [
        (new("mirror:1", 128), 5),
        (new("raid:1x2+1", 128), 4),
        (new("mirror:2", 128), 3),
        (new("raid:1x4+1", 128), 3),
        (new("mirror:3", 128), 2),
        (new("sspiral:3,2", 128), 3),
    ];

    public long Sequences { get; private set; }

    public void Run()
    {
        var shelf = new Shelf(build with { EmptySockets = boots * (_chips - 1) }, seed: 1);
        Explore(shelf, [.. Enumerable.Range(0, _chips)], boots, story: "");
    }

    /// <param name="before">The chips so far.</param>
    /// <param name="companions">For each fitted socket, the first chip that it comes and goes with.</param>
    /// <param name="bootsLeft">The boots still to try.</param>
    /// <param name="story">The boots so far, for the message.</param>
    private void Explore(Shelf before, int[] companions, int bootsLeft, string story)
    {
        for (int set = 1; set < 1 << _chips; set++)
        {
            int[] present = [.. Enumerable.Range(0, companions.Length).Where(socket => (set >> companions[socket] & 1) != 0)];
            foreach (Deed deed in Enum.GetValues<Deed>())
            {
                string longer = $"{story} [{string.Join(' ', present)}: {deed}]";
                Shelf shelf = before.Fork(seed: ++Sequences);
                int added = 0;
                bool wrote = false;
                Blame(longer, () =>
                {
                    shelf.Boot(present);
                    long operations = shelf.Enclosure.Operations;
                    added = Do(shelf, deed, bootsLeft);
                    wrote = shelf.Enclosure.Operations > operations;
                    if (wrote)
                    {
                        Reunite(shelf.Fork(seed: -Sequences));
                    }
                });
                if (shelf.Served is null)
                {
                    break;
                }

                if (wrote && bootsLeft > 1)
                {
                    Explore(shelf, [.. companions, .. Enumerable.Repeat(companions[present[0]], added)], bootsLeft - 1, longer);
                }
            }
        }
    }

    private static int Do(Shelf shelf, Deed deed, int block)
    {
        switch (deed)
        {
            case Deed.Idle:
                shelf.Idle();
                return 0;
            case Deed.Write:
                shelf.Change([block % shelf.Blocks]);
                return 0;
            default:
                return shelf.Rebuild().Length;
        }
    }

    private static void Reunite(Shelf shelf)
    {
        shelf.Boot(shelf.Fitted);
        shelf.RequireNothingDestroyed();
    }

    private void Blame(string story, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            throw new BrokenPromiseException($"{build},{story}: {error.Message}", error);
        }
    }
}
