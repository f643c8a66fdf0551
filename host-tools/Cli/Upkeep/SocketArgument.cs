using System.CommandLine;
using XorPod.Cli.Shell;
using XorPod.Client;
using XorPod.Core;

namespace XorPod.Cli.Upkeep;

internal sealed class SocketArgument : Argument<int>
{
    public SocketArgument(string description)
        : base("SOCKET") => Description = description;

    public SocketStatus Resolve(ParseResult parsed, PodClient pod)
    {
        int socket = parsed.GetValue(this);
        pod.GetStatus();
        IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
        return sockets.ElementAtOrDefault(socket)
            ?? throw new CommandException(
                ExitCode.BadUsage,
                $"There is no socket {socket}. The enclosure has sockets 0 to {sockets.Count - 1}.");
    }
}
