using System.Text.Json;
using XorPod.Cli.Status;
using XorPod.Core;

namespace XorPod.Cli.Tests.Commands;

/// <summary>Spares, eviction, the policy and the log.</summary>
public sealed class UpkeepTests : IDisposable
{
    private readonly PodFolder _pod = new(11);
    private readonly byte[] _data;

    public UpkeepTests()
    {
        _pod.Format("--layout", "punctured:2", "--tolerance", "2", "--spares", "0");
        _data = _pod.Store(300_000);
    }

    public void Dispose() => _pod.Dispose();

    [Fact]
    public void A_spare_takes_over_by_itself_and_the_log_tells_of_it()
    {
        _pod.Tool("spare", "10").Succeeded();
        _pod.Pull(3);
        _pod.Tool("scrub").Succeeded();

        _pod.AssertState("healthy", 0, safeFailures: 2);
        Assert.Equal(3, _pod.Status.Chip(10).Number("member"));
        JsonElement[] events = _pod.Tool("events", "--json").Succeeded().Json.Items("events");
        Assert.Superset(
            new HashSet<string> { "formatted", "chip-added", "chip-missing", "chip-took-over" },
            events.Select(entry => entry.Text("kind")).ToHashSet());
        Assert.Contains("socket 3 stopped answering", _pod.Tool("events").Output);
        Assert.Equal(events.Length - 2, _pod.Tool("events", "--from", "2", "--json").Json.Items("events").Length);
    }

    [Fact]
    public void An_evicted_chip_can_be_taken_out_with_no_loss_of_protection()
    {
        Assert.Contains("can be taken out", _pod.Tool("evict", "5").Succeeded().Error);
        _pod.Pull(5);

        _pod.AssertState("healthy", 0, safeFailures: 2);
        _pod.AssertRefused(1, "No spare", "evict", "6");
        _pod.AssertRefused(1, "nothing to copy out", "evict", "5");
        _pod.AssertRefused(1, "still uses", "spare", "6", "--force", "--yes");
        _pod.Pull(0, 1);
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void A_scrub_does_not_pass_over_a_chip_that_is_ruined_whole()
    {
        File.WriteAllBytes(_pod.ChipFile(3), PodFolder.RandomBytes(512 << 10));

        Assert.Contains("The array lacks 1 chip", _pod.Tool("scrub").Succeeded().Output);
        Assert.Equal("degraded", _pod.Tool("scrub", "--json").Json.Text("state"));
    }

    [Fact]
    public void Status_tells_of_no_rebuild_while_no_chip_is_there_to_take_over()
    {
        var status = new PodStatus { State = PodState.Degraded, MissingMembers = 1, RebuildWork = 2 };

        Assert.Equal(
            new(ProblemKind.Rebuilding, "The controller is mending 2 groups on the chips that are left.", "Keep the power on."),
            Diagnosis.Of(new Examination(status, [], []))[0]);
    }

    [Fact]
    public void Recovery_does_not_list_the_simulator_s_own_files() =>
        Assert.DoesNotContain("enclosure.json", Run.Tool("recover", _pod.Folder, _pod.PathOf("image")).Succeeded().Output);

    [Fact]
    public void The_policy_changes_only_what_is_named_and_lasts()
    {
        JsonElement before = _pod.Tool("policy", "--json").Succeeded().Json;

        _pod.Tool("policy", "--wear", "55%", "--scrub-every", "7d", "--errors", "off").Succeeded();

        JsonElement after = _pod.Tool("policy", "--json").Json;
        Assert.Equal(
            (55, 168, 0, before.Number("failures")),
            (after.Number("wearPercent"), after.Number("scrubHours"), after.Number("errors"), after.Number("failures")));
        Assert.Equal(before.ToString(), _pod.Tool("policy", "--defaults", "--json").Json.ToString());
    }

    [Fact]
    public void Failures_past_the_policys_threshold_raise_the_tolerance()
    {
        _pod.Tool("policy", "--failures", "2").Succeeded();
        _pod.Replace(1, 8);
        _pod.Tool("rebuild").Succeeded();

        Assert.Equal((3, "failures"), (_pod.Status.Number("targetTolerance"), _pod.Status.Text("trigger")));
        Assert.Contains("too many chips have failed", _pod.Tool("events").Output);
        _pod.AssertHolds(_data);
    }

    [Fact]
    public void A_switch_that_is_due_but_does_not_fit_is_an_alarm_until_room_is_made()
    {
        _pod.Store();
        _pod.Tool("policy", "--failures", "2").Succeeded();
        _pod.Replace(1, 8);
        _pod.Tool("rebuild").Succeeded();

        long bytesToFree = _pod.Status.Number("bytesToFree");
        Assert.Contains($"Free {bytesToFree} bytes", _pod.Tool("status").Output);
        _pod.Tool("trim", "--offset", "0", "--length", $"{bytesToFree}").Succeeded();
        Run.Tool("sim", "run", _pod.Folder).Succeeded();

        Assert.Equal((3, 0), (_pod.Status.Number("tolerance"), _pod.Status.Number("bytesToFree")));
    }

    [Fact]
    public void The_tolerance_is_not_lowered_while_a_chip_is_missing()
    {
        _pod.Tool("tolerance", "3").Succeeded();
        _pod.Pull(3);

        Run refusal = _pod.Tool("tolerance", "2");

        Assert.Equal((1, 3), (refusal.ExitCode, _pod.Status.Number("tolerance")));
        Assert.Contains("xorpod rebuild", refusal.Error);
    }
}
