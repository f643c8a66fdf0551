using System.ComponentModel;
using System.Runtime.InteropServices;

namespace XorPod.Simulator.Serial;

/// <summary>The master side of a Unix pseudo-terminal, whose other side any program can open as a serial port.</summary>
internal sealed class PseudoTerminal : IDisposable
{
    private const string C = "libc";
    private const int ReadWrite = 2;
    private const short Readable = 1;
    private const short Writable = 4;
    private const int TermiosRoomBytes = 256;
    private const int WriteWaitMilliseconds = 200;

    private readonly int _master;

    // Held open so that the master sees no hang-up between one host and the next.
    private readonly int _port;
    private bool _nobodyReads;

    public PseudoTerminal()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new PlatformNotSupportedException("Windows has no pseudo-terminals. Use -d sim:DIR there.");
        }

        (int noControllingTerminal, int nonBlocking, int closeOnExec) =
            OperatingSystem.IsLinux() ? (0x100, 0x800, 0x80000) : (0x20000, 0x4, 0);
        _master = Check(posix_openpt(ReadWrite | noControllingTerminal | nonBlocking | closeOnExec));
        Check(grantpt(_master));
        Check(unlockpt(_master));
        nint name = ptsname(_master);
        PortName = Marshal.PtrToStringUTF8(name)!;
        _port = Check(open(name, ReadWrite | noControllingTerminal | closeOnExec));

        byte[] termios = new byte[TermiosRoomBytes];
        Check(tcgetattr(_port, termios));
        cfmakeraw(termios);
        Check(tcsetattr(_port, 0, termios));
    }

    public string PortName { get; }

    /// <returns>The number of bytes read, which is 0 if none came in time.</returns>
    public int Read(Span<byte> buffer, int waitMilliseconds) =>
        Await(Readable, waitMilliseconds) ? (int)Math.Max(0, read(_master, ref buffer[0], buffer.Length)) : 0;

    /// <summary>Like a UART, it drops what nobody is there to read.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty && !(_nobodyReads = !Await(Writable, _nobodyReads ? 0 : WriteWaitMilliseconds)))
        {
            bytes = bytes[(int)Math.Max(0, write(_master, in bytes[0], bytes.Length))..];
        }
    }

    public void Dispose()
    {
        _ = close(_port);
        _ = close(_master);
    }

    private static int Check(int result) =>
        result >= 0 ? result : throw new IOException($"A pseudo-terminal cannot be opened: {new Win32Exception().Message}.");

    private bool Await(short events, int milliseconds)
    {
        var request = new PollRequest { Descriptor = _master, Wanted = events };
        return poll(ref request, 1, milliseconds) > 0 && (request.Found & events) != 0;
    }

    [DllImport(C, SetLastError = true)]
    private static extern int posix_openpt(int flags);

    [DllImport(C, SetLastError = true)]
    private static extern int grantpt(int descriptor);

    [DllImport(C, SetLastError = true)]
    private static extern int unlockpt(int descriptor);

    [DllImport(C)]
    private static extern nint ptsname(int descriptor);

    [DllImport(C, SetLastError = true)]
    private static extern int open(nint path, int flags);

    [DllImport(C, SetLastError = true)]
    private static extern int tcgetattr(int descriptor, [Out] byte[] termios);

    [DllImport(C)]
    private static extern void cfmakeraw([In, Out] byte[] termios);

    [DllImport(C, SetLastError = true)]
    private static extern int tcsetattr(int descriptor, int when, byte[] termios);

    [DllImport(C)]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [DllImport(C)]
    private static extern nint read(int descriptor, ref byte buffer, nint count);

    [DllImport(C)]
    private static extern nint write(int descriptor, in byte buffer, nint count);

    [DllImport(C)]
    private static extern int close(int descriptor);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
