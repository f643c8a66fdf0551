using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

/// <summary>Every action that status advises works when typed, and doing them all leads to health.</summary>
public class StatusAdviceTests
{
    private static readonly Dictionary<string, Trouble> Troubles = new()
    {
        ["blank chips"] = new("unformatted", () => new PodFolder(2, "--chip-size", "256KiB"), null),
        ["no chip answers"] = new("no-chips", After(4, pod => pod.Pull(0, 1, 2, 3)), Forks.Old) { PutsBack = true },
        ["too few chips"] = new("too-few-chips", After(10, pod => pod.Pull(0, 1, 2, 3, 4, 5, 6)), Forks.Old) { PutsBack = true },
        ["a loose chip"] = new("chip-missing", After(10, pod => pod.Pull(3)), Forks.Old) { PutsBack = true },
        ["two dead chips"] = new("chip-replaced", After(10, pod => pod.Pull(3, 7)), Forks.Old),
        ["a spare took over"] = new("chip-replaced", After(11, pod => pod.Pull(3)), Forks.Old),
        ["a dead spare"] = new("chip-missing", After(11, pod => pod.Pull(10)), Forks.Old),
        ["a replaced chip is back"] = new("chip-unused", After(11, ReturnAfterTakeover), Forks.Old),
        ["a finished evict"] = new("chip-unused", After(11, pod => pod.Tool("evict", "4").Succeeded()), Forks.Old),
        ["an unfinished evict"] = new("rebuilding", After(11, StartLongEvict), Forks.Old),
        ["an evict into spare space"] = new("chip-unused", Spread(pod => pod.Tool("evict", "4").Succeeded()), Forks.Old),
        ["a death into spare space"] = new("chip-missing", Spread(pod => pod.Pull(4)), Forks.Old),
        ["a blank that is too small"] = new("chip-missing", After(10, FitTooSmall), Forks.Old),
        ["a blank whose writes fail"] = new("chip-missing", After(10, FitFailingBlank), Forks.Old),
        ["a locked chip"] = new("chip-unsupported", After(10, LockAndWrite), Forks.Old),
        ["a chip whose writes fail"] = new("chip-failing", After(10, FailWrites), Forks.Old),
        ["most chips fail their writes"] = new("unusable", After(4, FailAllWritesButOne), Forks.Old),
        ["a blocked switch"] = new("switch-blocked", After(10, FillAndAge, "--tolerance", "2"), null),
        ["a rotten bit"] = new("chip-errors", After(4, RotAndScrub), Forks.Old),
        ["worn chips"] = new("ageing", After(10, pod => pod.Inject("age", "1", "2", "--wear", "90")), Forks.Old),
        ["a copied chip"] = new("chip-unused", After(4, pod => pod.Inject("clone", "1", "5")), Forks.Old),
        ["other data"] = new("other-data", After(4, FitUsedChip), Forks.Old),
        ["a full array"] = new("full", After(4, pod => pod.Store()), null),
        ["a lost pair"] = new("data-lost", After(6, pod => pod.Pull(0, 1), "--layout", "mirror:3"), null),
        ["half of a mirror"] = new("may-be-stale", After(2, pod => pod.Pull(1)), Forks.Old),
        ["a split mirror"] = new("conflict", Forks.SplitMirror, null),
        ["two arrays"] = new("conflict", () => Forks.WithOtherArray(itsChips: 2, present: 2), null),
        ["stray chips"] = new("other-array", () => Forks.WithOtherArray(itsChips: 10, present: 2), Forks.Old),
        ["a twin's chip"] = new("set-aside", () => Forks.WithTwinChip(2), Forks.New),
        ["the newest is loose"] = new("newest-incomplete", Forks.NewestIncomplete, Forks.New) { PutsBack = true },
        ["the newest is gone"] = new("newest-incomplete", Forks.NewestIncomplete, Forks.Old),
    };

    public static TheoryData<string> Names => [.. Troubles.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Following_the_advice_leads_to_health(string name)
    {
        Trouble trouble = Troubles[name];
        using PodFolder pod = trouble.Make();

        Assert.Contains(trouble.Kind, new Operator(pod, trouble.PutsBack).FollowAdvice());

        Assert.Equal("healthy", pod.Status.Text("state"));
        pod.AssertHolds(trouble.Survives ?? []);
        pod.AssertHolds(pod.Store(8192));
    }

    [Fact]
    public void A_dead_chip_stays_listed_after_its_spare_has_taken_over_until_it_is_cleared()
    {
        using PodFolder pod = Forks.Written(12, "--layout", "punctured:2");
        Assert.Equal(2, pod.Status.Number("spares"));
        pod.Pull(3);
        Run.Tool("sim", "run", pod.Folder).Succeeded();

        JsonElement status = pod.Tool("status", "--json").Succeeded().Json;
        Assert.Equal((1, 3), (status.Number("spares"), status.Items("retiredChips").Single().Number("socket")));
        Assert.Contains("last in socket 3. Spares left: 1.", pod.Tool("status").Output);
        Assert.Equal(3, pod.Tool("status", "--strict").ExitCode);

        pod.Tool("clear").Succeeded();

        Assert.Empty(pod.Tool("status", "--strict", "--json").Succeeded().Json.Items("retiredChips"));
    }

    [Fact]
    public void An_array_whose_chips_are_all_locked_does_not_pass_for_an_empty_enclosure()
    {
        using PodFolder pod = Forks.Written(4);
        pod.Inject("write-protect", "all");

        Assert.Equal(4, pod.Tool("status").ExitCode);
    }

    [Fact]
    public void Rebuild_finishes_on_the_sound_blank_chip_before_it_names_the_bad_one()
    {
        using PodFolder pod = Forks.Written(10);
        pod.Replace([0, 1]);
        pod.Inject("flaky", "1", "--kind", "program", "--rate", "1");

        Run rebuild = pod.Tool("rebuild", "--json");

        Assert.Equal((1, true), (rebuild.ExitCode, rebuild.Json.GetProperty("finished").GetBoolean()));
        Assert.Contains("Socket 1", rebuild.Error);
    }

    private static Func<PodFolder> After(int chips, Action<PodFolder> accident, params string[] format) => () =>
    {
        PodFolder pod = Forks.Written(chips, format);
        accident(pod);
        return pod;
    };

    private static Func<PodFolder> Spread(Action<PodFolder> accident) =>
        After(8, accident, "--layout", "sspiral:3,2", "--placement", "rotate", "--spares", "1");

    private static void ReturnAfterTakeover(PodFolder pod)
    {
        pod.Pull(3);
        Run.Tool("sim", "run", pod.Folder).Succeeded();
        pod.PutBack(3);
    }

    private static void StartLongEvict(PodFolder pod)
    {
        pod.TryWrite(PodFolder.RandomBytes(800_000), offset: 65_536).Succeeded();
        pod.Tool("evict", "4", "--no-wait").Succeeded();
    }

    private static void FitUsedChip(PodFolder pod) => File.WriteAllBytes(pod.ChipFile(5), PodFolder.RandomBytes(512 << 10));

    private static void FitTooSmall(PodFolder pod)
    {
        pod.Pull(3);
        pod.Inject("replace", "12", "--chip-size", "256KiB");
    }

    private static void FitFailingBlank(PodFolder pod)
    {
        pod.Pull(3);
        pod.Inject("replace", "12");
        pod.Inject("flaky", "12", "--kind", "program", "--rate", "1");
        Assert.Equal(1, pod.Tool("rebuild").ExitCode);
        Assert.Contains("socket 12 failed its first writes", pod.Tool("status").Output);
    }

    private static void LockAndWrite(PodFolder pod)
    {
        pod.Inject("write-protect", "2");
        pod.TryWrite(Forks.Old).Succeeded();
    }

    private static void FailWrites(PodFolder pod)
    {
        pod.Inject("flaky", "2", "--kind", "program", "--rate", "1");
        pod.TryWrite(Forks.Old).Succeeded();
    }

    private static void FailAllWritesButOne(PodFolder pod)
    {
        pod.Inject("flaky", "0-2", "--kind", "program", "--rate", "1");
        Assert.Equal(1, pod.TryWrite(Forks.Old).ExitCode);
    }

    private static void FillAndAge(PodFolder pod)
    {
        pod.Store();
        pod.Inject("age", "1", "2", "--wear", "90");
        Run.Tool("sim", "run", pod.Folder).Succeeded();
    }

    private static void RotAndScrub(PodFolder pod)
    {
        pod.Corrupt(Forks.Old.AsSpan(0, 64));
        pod.Tool("scrub").Succeeded();
    }

    /// <param name="Kind">A problem that must be listed on the way.</param>
    /// <param name="Survives">What the volume must hold in the end; null if that is the operator's choice.</param>
    private sealed record Trouble(string Kind, Func<PodFolder> Make, byte[] Survives)
    {
        public bool PutsBack { get; init; }
    }
}
