using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Core;

namespace XorPod.Cli.Status;

/// <summary>Finds out whether <c>xorpod grow</c> would gain space.</summary>
internal static class GrowthHint
{
    /// <summary>Chips that are alike still leave up to this share unused, in less than an extent.</summary>
    private const int SlackDivisor = 16;

    /// <returns>The blocks that it would add to the capacity; 0 if none, or if it would refuse.</returns>
    public static int GainBlocks(PodClient pod, Examination found)
    {
        bool membersHaveRoom = found.Sockets.Where(chip => chip.Member >= 0)
            .All(chip => chip.UnusedBytes > chip.Part?.SizeBytes / SlackDivisor);
        bool hasBlanks = found.SocketsIn(SocketState.Blank).Length > 0;
        if (found.IsFirstFirmware || found.Status.State != PodState.Healthy || !(membersHaveRoom || hasBlanks))
        {
            return 0;
        }

        try
        {
            var design = new GrowthDesign(new FormatRequest(), found.Status, pod.GetLayout(), found.Sockets);
            return Math.Max(0, pod.ForecastGrowth(design.ToPlan()).CapacityBlocks - found.Status.CapacityBlocks);
        }
        catch (Exception error) when (error is PodRefusedException or InvalidOperationException)
        {
            return 0;
        }
    }
}
