using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Client;

namespace XorPod.Cli.Upkeep;

internal static class ClearCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var command = new ExampleCommand(
            "clear",
            "Forgets failed and replaced chips, and the warnings about them.",
            "xorpod clear -d sim:pod")
        {
            device,
        };
        command.SetAction(parsed =>
        {
            using PodClient pod = device.Connect(parsed);
            pod.Clear();
            var found = Examination.WithBanks(pod);
            int problems = Diagnosis.Of(found).Length;
            if (parsed.WantsJson())
            {
                terminal.PrintJson(new { found.Status.State, found.Status.MayBeStale, problemsLeft = problems });
            }
            else
            {
                terminal.Print($"Cleared.{(problems > 0 ? $" 'xorpod status' still lists {Words.Count(problems, "problem")}." : "")}");
            }
        });
        return command;
    }
}
