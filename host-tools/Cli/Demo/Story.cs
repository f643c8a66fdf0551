using System.Security.Cryptography;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Cli.Upkeep;
using XorPod.Client;
using XorPod.Client.Advice;
using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Simulator;

namespace XorPod.Cli.Demo;

/// <summary>
/// The life of one array. The simulator only kills, replaces and ages chips; all else goes over the wire to the firmware.
/// </summary>
internal sealed class Story : IDisposable
{
    private const int Chips = 21;
    private const int MiB = 1 << 20;
    private const int LongestServiceYears = 40;
    private const int WearStepPercent = 10;

    // Twelve chips hold data. A quarter of the file on each leaves room for two copies and the store's own needs.
    private const int FileBytesPerChipByte = 4;

    private readonly byte[] _data;
    private readonly Random _random;
    private readonly Narration _narration;
    private readonly int _chipBytes;
    private readonly SimulatedController _simulator;
    private readonly PodClient _pod;
    private readonly List<long> _copyOffsets = [];

    public Story(byte[] data, Random random, Narration narration)
    {
        (_data, _random, _narration) = (data, random, narration);
        _chipBytes = (2 + (data.Length / FileBytesPerChipByte / MiB)) * MiB;
        _simulator = new SimulatedController(SimulatedEnclosure.Of(Chips, _chipBytes, seed: random.Next()));
        _pod = new PodClient(_simulator.Connect());
    }

    public void Tell(string fileName)
    {
        _narration.Begin($"Format {Chips} simulated flash chips of {Units.Size(_chipBytes)}");
        Format();
        _narration.Begin($"Store {fileName}");
        StoreCopy();
        _narration.Begin("Lose three chips, and read the file back");
        int[] dead = LoseChipsAndVerify();
        _narration.Begin("Fit blank chips, and rebuild");
        Rebuild(dead);
        _narration.Begin("Ask for advice, until the chips have proved themselves");
        LowerOnAdvice();
        _narration.Begin("Store a second copy, with the lighter protection");
        StoreCopy();
        _narration.Begin("Wear the chips, until the firmware punctures the layout by itself");
        WearOut();
        _narration.Begin("Lose three chips again, and read both copies back");
        LoseChipsAndVerify();
    }

    public void Dispose() => _pod.Dispose();

    private static string Fingerprint(byte[] bytes) => $"SHA-256 {Convert.ToHexStringLower(SHA256.HashData(bytes))[..16]}...";

    private static void Expect(bool happened, string otherwise)
    {
        if (!happened)
        {
            throw new CommandException(ExitCode.Failed, $"The demo went wrong: {otherwise}. Please report this, with the command line.");
        }
    }

    private void Format()
    {
        _pod.Format(new FormatPlan(PuncturedLayout.Create(3), [.. Enumerable.Range(0, Chips)]) { Seed = _random.Next(1, int.MaxValue) });
        PodStatus status = _pod.GetStatus();
        LayoutForms layout = _pod.GetLayout();
        Layout form = layout.At(status.Tolerance);
        _narration.Say($"{layout.Name} at tolerance {status.Tolerance} keeps data on "
            + $"{form.DataCells.Length} chips and XOR parity on {form.Stripes.Length}. "
            + $"The capacity is {Blocks.Size(status.CapacityBlocks)}.");
        SayState(PodState.Healthy);
    }

    private void StoreCopy()
    {
        long offsetBytes = Blocks.ToBytes(_copyOffsets.Count * PodClient.BlockCountOf(0, _data.Length));
        _pod.Write(offsetBytes, _data);
        _pod.Flush();
        _copyOffsets.Add(offsetBytes);
        _narration.Say($"Wrote and flushed {_data.Length:N0} bytes at offset {offsetBytes}: {Fingerprint(_data)}");
    }

    private int[] LoseChipsAndVerify()
    {
        int[] dead = [.. Enumerable.Range(0, Chips).OrderBy(_ => _random.Next()).Take(3)];
        Array.ForEach(dead, _simulator.Enclosure.Kill);
        _pod.Idle(TimeSpan.FromSeconds(1));
        _pod.GetStatus();
        _narration.Say("No chip answers in "
            + $"{Words.Sockets(_pod.GetSockets().Where(chip => chip.State == SocketState.Missing).Select(chip => chip.Socket))}.");
        SayState(PodState.Degraded);
        foreach (long offsetBytes in _copyOffsets)
        {
            var copy = new byte[_data.Length];
            _pod.Read(offsetBytes, copy);
            Expect(copy.AsSpan().SequenceEqual(_data), "the bytes read differ from the file");
            _narration.Say($"Read {copy.Length:N0} bytes at offset {offsetBytes}: {Fingerprint(copy)} Identical to the original.");
        }

        return dead;
    }

    private void Rebuild(int[] dead)
    {
        Array.ForEach(dead, socket => _simulator.Enclosure.Replace(socket));
        _pod.Rebuild();
        BackgroundWork.Await(_pod, status => status.RebuildWork);
        SayEvents(EventKind.RebuildStarted, EventKind.RebuildFinished);
        SayState(PodState.Healthy);
    }

    private void LowerOnAdvice()
    {
        var goal = new AdviceGoal();
        Recommendation advice = PodAdvisor.Decide(_pod, goal);
        _narration.Say($"Today: tolerance {advice.Tolerance}. {advice.Reasons[0]}");
        int years = 0;
        for (; advice.Tolerance == 3 && years < LongestServiceYears; years++)
        {
            _simulator.Run(TimeSpan.FromHours(Units.HoursPerYear));
            advice = PodAdvisor.Decide(_pod, goal);
        }

        _narration.Say($"After {Words.Count(years, "simulated year")}: tolerance {advice.Tolerance}. {advice.Reasons[0]}");
        PodStatus before = _pod.GetStatus();
        PodAdvisor.Apply(_pod, advice);
        PodStatus after = _pod.GetStatus();
        Expect(after.Tolerance == 2, "the tolerance was not lowered");
        _narration.Say($"Applied. The capacity grew from {Blocks.Size(before.CapacityBlocks)} to {Blocks.Size(after.CapacityBlocks)}.");
        SayState(PodState.Healthy);
    }

    private void WearOut()
    {
        for (int percent = 0; percent < 100 && _pod.GetStatus().TargetTolerance == 2; percent += WearStepPercent)
        {
            _simulator.Age(Enumerable.Range(0, Chips), WearStepPercent / 100.0);
            _simulator.Run(TimeSpan.FromMinutes(1));
        }

        SocketStatus worn = _pod.GetSockets().MaxBy(chip => chip.MaxEraseCount)!;
        _narration.Say($"The simulator added wear and erase counts, {WearStepPercent}% of the rating at a time, "
            + $"up to {worn.MaxEraseCount:N0} of {worn.Part!.RatedCycles:N0} erases.");
        Expect(BackgroundWork.Await(_pod, ToleranceCommand.Remaining).Tolerance == 3, "the firmware did not raise the tolerance");
        SayEvents(EventKind.SwitchStarted, EventKind.SwitchFinished);
        SayState(PodState.Healthy);
    }

    private void SayEvents(params EventKind[] kinds)
    {
        foreach (PodEvent entry in _pod.GetEvents().Where(entry => kinds.Contains(entry.Kind)))
        {
            _narration.Say($"Its log says: {EventText.Of(entry)}");
        }
    }

    private void SayState(PodState expected)
    {
        PodStatus status = _pod.GetStatus();
        _narration.Say(Diagnosis.Summary(status));
        Expect(status.State == expected, $"the array should be {Words.Name(expected)}");
    }
}
