using XorPod.Cli;
using XorPod.Cli.Shell;

return XorPodCommand.Run(args, Terminal.OfProcess());
