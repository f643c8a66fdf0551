using XorPod.Client;

namespace XorPod.Cli.Shell;

/// <summary>The controller counts blocks; users and scripts get bytes.</summary>
internal static class Blocks
{
    public static long ToBytes(int blocks) => (long)blocks * PodClient.BlockBytes;

    public static string Size(int blocks) => Units.Size(ToBytes(blocks));
}
