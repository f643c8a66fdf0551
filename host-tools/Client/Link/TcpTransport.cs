using System.Globalization;
using System.Net.Sockets;

namespace XorPod.Client.Link;

internal static class TcpTransport
{
    public const string Prefix = "tcp:";

    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(5);

    public static Stream Open(string device)
    {
        (string host, int port) = Parse(device);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            using var limit = new CancellationTokenSource(ConnectLimit);
            socket.ConnectAsync(host, port, limit.Token).AsTask().GetAwaiter().GetResult();
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception error) when (error is SocketException or OperationCanceledException)
        {
            socket.Dispose();
            string cause = error is SocketException ? error.Message.TrimEnd('.') : "no answer";
            throw new PodUnreachableException(
                $"Cannot connect to {device}: {cause}. Check that 'xorpod serve --control {port}' or a serial bridge runs there.", error);
        }
    }

    private static (string Host, int Port) Parse(string device)
    {
        string address = device[Prefix.Length..];
        int colon = address.LastIndexOf(':');
        string host = address[..Math.Max(colon, 0)].Trim('[', ']');
        return host.Length > 0
            && ushort.TryParse(address.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) && port > 0
            ? (host, port)
            : throw new FormatException($"'{device}' is not a TCP address. Write it like tcp:localhost:10810.");
    }
}
