using System.Text;
using XorPod.Client.Listening;

namespace XorPod.Client.Serving;

/// <summary>
/// Serves one page over HTTP, a request to a connection. It stands on <see cref="Listener"/> for its limits, which the
/// runtime's own HTTP listener lacks.
/// </summary>
internal sealed class HttpPage(string path, string contentType, Func<Task<byte[]>> render)
{
    private const int LargestRequestBytes = 16 << 10;

    public async Task ConverseAsync(Connection connection)
    {
        byte[] request = new byte[LargestRequestBytes];
        int length = 0;
        while (request.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0 && request.AsSpan(0, length).IndexOf("\n\n"u8) < 0)
        {
            if (length == request.Length)
            {
                await RefuseAsync(connection, "431 Request Header Fields Too Large");
                return;
            }

            int arrived = await connection.AwaitRequestAsync(request.AsMemory(length));
            if (arrived == 0)
            {
                return;
            }

            length += arrived;
        }

        connection.Establish();
        await (Encoding.Latin1.GetString(request, 0, request.AsSpan().IndexOfAny("\r\n"u8)).Split(' ') switch
        {
            [_, _, not ("HTTP/1.0" or "HTTP/1.1")] or not [_, _, _] => RefuseAsync(connection, "400 Bad Request"),
            [not ("GET" or "HEAD"), ..] => RefuseAsync(connection, "405 Method Not Allowed"),
            [_, string target, _] when target.Split('?')[0] != path => RefuseAsync(connection, "404 Not Found"),
            [string method, ..] => SendAsync(connection, "200 OK", contentType, await render(), headersOnly: method == "HEAD"),
        });
    }

    private static Task SendAsync(Connection connection, string status, string type, byte[] body, bool headersOnly = false)
    {
        string headers =
            $"HTTP/1.1 {status}\r\nAllow: GET, HEAD\r\nContent-Type: {type}\r\nContent-Length: {body.Length}\r\nConnection: close\r\n\r\n";
        return connection.SendAsync((byte[])[.. Encoding.ASCII.GetBytes(headers), .. headersOnly ? [] : body]);
    }

    private Task RefuseAsync(Connection connection, string status) =>
        SendAsync(connection, status, "text/plain", Encoding.ASCII.GetBytes($"{status}. The only page is {path}.\n"));
}
