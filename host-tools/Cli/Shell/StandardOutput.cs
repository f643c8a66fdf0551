using System.Runtime.InteropServices;

namespace XorPod.Cli.Shell;

/// <summary>.NET discards what is written to a closed pipe, so 'xorpod read - | head' would go on to the end.</summary>
internal static class StandardOutput
{
    private const int Descriptor = 1;
    private const short ErrorOrHangUp = 0x08 | 0x10;

    public static bool IsClosed()
    {
        var request = new PollRequest { Descriptor = Descriptor, Events = ErrorOrHangUp };
        return !OperatingSystem.IsWindows() && poll(ref request, 1, 0) > 0 && (request.ReturnedEvents & ErrorOrHangUp) != 0;
    }

    [DllImport("libc")]
    private static extern int poll(ref PollRequest request, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public int Descriptor;
        public short Events;
        public short ReturnedEvents;
    }
}
