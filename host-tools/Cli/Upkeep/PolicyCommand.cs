using System.CommandLine;
using System.Globalization;
using XorPod.Cli.Devices;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Cli.Upkeep;

internal static class PolicyCommand
{
    private const string Off = "off";
    private const string Percent = "PERCENT";
    private const string Duration = "DURATION";

    private static readonly Setting[] Settings =
    [
        new(
            "--wear",
            Percent,
            "Raise the tolerance when two chips have used this share of their rated cycles",
            p => p.WearPercent,
            (p, value) => p.WearPercent = value),
        new("--failures", "N", "Raise it when this many chips fail within the window", p => p.Failures, (p, value) => p.Failures = value),
        new(
            "--errors",
            "N",
            "Raise it when two chips give this many errors each within the window",
            p => p.Errors,
            (p, value) => p.Errors = value),
        new(
            "--erase-time",
            Percent,
            "Raise it when two chips take this share of their first erase time",
            p => p.EraseTimePercent,
            (p, value) => p.EraseTimePercent = value),
        new("--window", Duration, "The window, in power-on time", p => p.WindowHours, (p, value) => p.WindowHours = value),
        new("--scrub-every", Duration, "The power-on time between scrubs", p => p.ScrubHours, (p, value) => p.ScrubHours = value),
    ];

    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var defaults = new Option<bool>("--defaults") { Description = "Start from the settings of a new array." };
        Option<string>[] options = [.. Settings.Select(setting =>
            new Option<string>(setting.Flag) { Description = $"{setting.Meaning}.", HelpName = setting.Unit })];
        var command = new ExampleCommand(
            "policy",
            "Shows or sets when the controller raises the tolerance and scrubs by itself. 'off' turns a setting off.",
            "xorpod policy -d sim:pod --wear 60% --scrub-every 7d") { device, defaults };
        Array.ForEach(options, command.Options.Add);
        command.SetAction(parsed =>
        {
            (Setting Setting, int Value)[] changes = [.. Settings.Zip(options.Select(parsed.GetValue))
                .Where(given => given.Second is not null)
                .Select(given => (given.First, Parse(given.First, given.Second!)))];
            using PodClient pod = device.Connect(parsed);
            if (changes.Length > 0 || parsed.GetValue(defaults))
            {
                Policy policy = parsed.GetValue(defaults) ? new Policy() : pod.GetPolicy();
                Array.ForEach(changes, change => change.Setting.Set(policy, change.Value));
                pod.SetPolicy(policy);
            }

            Present(terminal, parsed.WantsJson(), pod.GetPolicy(), pod.GetStatus());
        });
        return command;
    }

    private static int Parse(Setting setting, string text)
    {
        if (text.Equals(Off, StringComparison.OrdinalIgnoreCase))
        {
            return 0;
        }

        if (setting.Unit == Duration)
        {
            double hours = Units.ParseHours(text);
            return hours is 0 or >= 1
                ? (int)Math.Round(hours)
                : throw new FormatException($"{setting.Flag} takes one hour or more, not {text}.");
        }

        string digits = setting.Unit == Percent ? text.TrimEnd('%') : text;
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new FormatException(
                $"{setting.Flag} takes a whole {(setting.Unit == Percent ? "percentage" : "number")} or '{Off}', not '{text}'.");
    }

    private static void Present(Terminal terminal, bool json, Policy policy, PodStatus status)
    {
        long bytesToFree = Blocks.ToBytes(status.AlarmBlocksToFree);
        if (json)
        {
            terminal.PrintJson(new
            {
                policy.WearPercent,
                policy.Failures,
                policy.Errors,
                policy.EraseTimePercent,
                policy.WindowHours,
                policy.ScrubHours,
                status.Trigger,
                bytesToFree,
            });
            return;
        }

        var table = new ResultTable("Setting", "Value", "Meaning");
        Array.ForEach(Settings, setting => table.Add(setting.Flag, setting.Show(policy), setting.Meaning));
        table.Print(terminal);
        terminal.Print(status.Trigger == Trigger.None
            ? "No threshold is crossed."
            : "The higher tolerance is called for, "
                + $"because {Refusals.Describe(status.Trigger)}.{(bytesToFree > 0 ? $" Free {bytesToFree} bytes to make it fit." : "")}");
    }

    private sealed record Setting(string Flag, string Unit, string Meaning, Func<Policy, int> Get, Action<Policy, int> Set)
    {
        public string Show(Policy policy) => (Get(policy), Unit) switch
        {
            (0, _) => Off,
            (int percent, Percent) => $"{percent}%",
            (int hours, Duration) => Units.Duration(hours),
            (int count, _) => $"{count}",
        };
    }
}
