using System.Net.Sockets;
using System.Text;

namespace XorPod.Cli.Serve;

/// <summary>Tells systemd, if it started us as a unit of Type=notify, how far we are. The protocol is that of sd_notify(3).</summary>
internal static class ServiceManager
{
    public static void Notify(string state)
    {
        if (Environment.GetEnvironmentVariable("NOTIFY_SOCKET") is not ['/' or '@', _, ..] path)
        {
            return;
        }

        try
        {
            using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
            socket.Connect(new UnixDomainSocketEndPoint(path[0] == '@' ? $"\0{path[1..]}" : path));
            socket.Send(Encoding.ASCII.GetBytes(state));
        }
        catch (SocketException)
        {
            // The variable may be inherited from a service whose manager has gone, and serving does not depend on it.
        }
    }
}
