using XorPod.Board;

namespace XorPod.Esp32;

internal static class Program
{
    public static void Main()
    {
        var machine = new Esp32Machine();

        // The defaults find the sockets and the clock at boot. Chips without an id need their size set here.
        var settings = new BoardSettings();
        var loop = new MainLoop(machine, SerialLink.Open(ReferenceBoard.HostPort), settings);
        loop.CoverLongSteps();
        loop.Run();
    }
}
