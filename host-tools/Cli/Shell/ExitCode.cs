namespace XorPod.Cli.Shell;

internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadUsage = 2,
    Degraded = 3,
    DataLost = 4,
    Unreachable = 5,
}
