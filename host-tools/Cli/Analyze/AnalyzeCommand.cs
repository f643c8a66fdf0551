using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new ExampleCommand(
            "analyze", "Works out how likely a layout is to lose data.", "xorpod analyze survival tuned:3 --mttf 100000h --mttr 1d");
        command.Subcommands.Add(RobustnessCommand.Create(terminal));
        command.Subcommands.Add(SurvivalCommand.Create(terminal));
        command.Subcommands.Add(CompareCommand.Create(terminal));
        command.Subcommands.Add(BanksCommand.Create(terminal));
        command.Subcommands.Add(Bursts.BurstCommand.Create(terminal));
        command.Subcommands.Add(Lifetime.LifetimeCommand.Create(terminal));
        return command;
    }
}
