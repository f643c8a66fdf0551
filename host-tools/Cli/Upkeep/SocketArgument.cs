using System.CommandLine;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal sealed class SocketArgument : Argument<int>
{
    public SocketArgument(string description)
        : base("SOCKET") => Description = description;

    public static SocketStatus Find(IReadOnlyList<SocketStatus> sockets, int socket) => sockets.ElementAtOrDefault(socket)
        ?? throw new CommandException(
            ExitCode.BadUsage,
            $"There is no socket {socket}. The enclosure has sockets 0 to {sockets.Count - 1}.");

    public SocketStatus Resolve(ParseResult parsed, PodClient pod)
    {
        pod.GetStatus();
        return Find(pod.GetSockets(), parsed.GetValue(this));
    }
}
