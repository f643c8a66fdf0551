using System;
using System.IO.Ports;
using XorPod.Core.Platform;

namespace XorPod.Board;

/// <summary>The line to the host, on a UART whose pins are already mapped.</summary>
public sealed class SerialLink : ILink, IReopenableLink, IDisposable
{
    /// <summary>Four frames of a block each. The ESP32 takes twice this from its internal RAM.</summary>
    internal const int BufferBytes = 17 * 1024;

    private readonly SerialPort _port;

    private SerialLink(SerialPort port) => _port = port;

    /// <inheritdoc/>
    public int ReceiveBufferBytes => BufferBytes;

    /// <summary>Opens a port such as <see cref="ReferenceBoard.HostPort"/>.</summary>
    public static SerialLink Open(string portName)
    {
        SerialPort port = NewPort(portName);
        port.Open();
        return new SerialLink(port);
    }

    /// <inheritdoc/>
    public int Read(byte[] buffer, int offset, int count)
    {
        // nanoFramework's Read waits until it has all that was asked for.
        int waiting = _port.BytesToRead;
        return waiting == 0 ? 0 : _port.Read(buffer, offset, waiting < count ? waiting : count);
    }

    /// <inheritdoc/>
    public void Write(byte[] buffer, int offset, int count) => _port.Write(buffer, offset, count);

    /// <summary>Closes the port.</summary>
    public void Dispose() => _port.Dispose();

    // The ESP32's driver fills and empties its ring from two tasks with no lock, and only opening sets it right again.
    void IReopenableLink.Reopen()
    {
        _port.Close();
        _port.Open();
    }

    /// <summary>The port with its settings, not yet open.</summary>
    internal static SerialPort NewPort(string portName) => new(portName, ReferenceBoard.HostBaudRate)
    {
        ReadBufferSize = BufferBytes,

        // At any level that the buffer can reach, the driver posts a managed event for every 120 bytes, listener or not.
        ReceivedBytesThreshold = BufferBytes + 1,
    };
}
