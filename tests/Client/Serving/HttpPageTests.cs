using System.Net;
using System.Net.Sockets;
using System.Text;
using XorPod.Client.Listening;
using XorPod.Client.Serving;

namespace XorPod.Client.Tests.Serving;

public class HttpPageTests
{
    [Theory]
    [InlineData("GET /page HTTP/1.1\r\nHost: a\r\n\r\n", 200, "Content-Length: 5\r\nConnection: close\r\n\r\nhello")]
    [InlineData("GET /page?x=1 HTTP/1.0\n\n", 200, "hello")]
    [InlineData("HEAD /page HTTP/1.1\r\n\r\n", 200, "Content-Length: 5\r\nConnection: close\r\n\r\n")]
    [InlineData("GET / HTTP/1.1\r\n\r\n", 404, "The only page is /page.\n")]
    [InlineData("POST /page HTTP/1.1\r\n\r\n", 405, ".\n")]
    [InlineData("GET /page\r\n\r\n", 400, ".\n")]
    [InlineData("\n\n", 400, ".\n")]
    [InlineData(null, 431, ".\n")]
    public async Task Each_request_gets_one_answer(string? request, int status, string ending)
    {
        var page = new HttpPage("/page", "text/plain", () => Task.FromResult("hello"u8.ToArray()));
        await using var listener =
            new Listener(new IPEndPoint(IPAddress.Loopback, 0), new() { Greeting = TimeSpan.FromMinutes(1) }, page.ConverseAsync, _ => { });
        using var client = new TcpClient();
        await client.ConnectAsync(listener.Address);

        await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(request ?? new string('a', 16 << 10)));

        using var reader = new StreamReader(client.GetStream());
        string answer = await reader.ReadToEndAsync();
        Assert.StartsWith($"HTTP/1.1 {status} ", answer);
        Assert.EndsWith(ending, answer);
    }
}
