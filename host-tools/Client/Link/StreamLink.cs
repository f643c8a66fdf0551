using System.Net.Sockets;
using XorPod.Core.Platform;
using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>A stream as a link. Unlike a controller's link, a read waits a moment for bytes before it gives none.</summary>
internal sealed class StreamLink : ILink
{
    public const int ReadWaitMilliseconds = 50;

    private const int WriteWaitMilliseconds = 5000;

    private readonly Stream _stream;
    private readonly byte[] _received = new byte[Frame.MaxBytes];
    private int _receivedStart;
    private int _receivedEnd;
    private Task<int>? _pendingRead;

    public StreamLink(Stream stream)
    {
        _stream = stream;
        if (stream.CanTimeout)
        {
            stream.ReadTimeout = ReadWaitMilliseconds;
            stream.WriteTimeout = WriteWaitMilliseconds;
        }
    }

    public int ReceiveBufferBytes => Frame.WindowRequests * Frame.MaxBytes;

    /// <summary>How many reads have waited in vain.</summary>
    public long SilentReads { get; private set; }

    /// <exception cref="IOException">The stream has ended or failed.</exception>
    public int Read(byte[] buffer, int offset, int count)
    {
        if (_receivedStart == _receivedEnd)
        {
            int? arrived = Receive();
            if (arrived is null)
            {
                SilentReads++;
                return 0;
            }

            _receivedEnd = arrived > 0 ? arrived.Value : throw new EndOfStreamException("The other end closed the connection.");
            _receivedStart = 0;
        }

        count = Math.Min(count, _receivedEnd - _receivedStart);
        Array.Copy(_received, _receivedStart, buffer, offset, count);
        _receivedStart += count;
        return count;
    }

    public void Write(byte[] buffer, int offset, int count) => _stream.Write(buffer, offset, count);

    private int? Receive()
    {
        // A socket whose receive has timed out is in no defined state on Windows.
        if (_stream is NetworkStream network)
        {
            return network.Socket.Poll(ReadWaitMilliseconds * 1000, SelectMode.SelectRead) ? _stream.Read(_received) : null;
        }

        return _stream.CanTimeout ? ReceiveWithTimeout() : ReceiveInBackground();
    }

    private int? ReceiveWithTimeout()
    {
        try
        {
            return _stream.Read(_received, 0, _received.Length);
        }
        catch (Exception error) when (error is TimeoutException
            || error.InnerException is SocketException { SocketErrorCode: SocketError.TimedOut })
        {
            return null;
        }
    }

    private int? ReceiveInBackground()
    {
        Task<int> read = _pendingRead ??= _stream.ReadAsync(_received, 0, _received.Length);
        if (Task.WaitAny([read], ReadWaitMilliseconds) < 0)
        {
            return null;
        }

        _pendingRead = null;
        return read.GetAwaiter().GetResult();
    }
}
