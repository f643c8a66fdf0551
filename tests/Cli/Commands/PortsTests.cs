using XorPod.Cli.Devices;

namespace XorPod.Cli.Tests.Commands;

public sealed class PortsTests
{
    [SkippableFact]
    public void Ports_come_in_natural_order_with_the_names_that_survive_replugging()
    {
        Skip.If(OperatingSystem.IsWindows(), "Only Linux has such names.");
        using var scratch = new ScratchFolder();
        (string second, string tenth, string link) = (scratch.PathOf("ttyUSB2"), scratch.PathOf("ttyUSB10"), scratch.PathOf("by-id/usb-FTDI"));
        Directory.CreateDirectory(scratch.PathOf("by-id"));
        File.CreateSymbolicLink(link, "../ttyUSB10");

        Assert.Equal([new(second, null), new(tenth, link)], PortsCommand.List([tenth, second], scratch.PathOf("by-id")));
    }
}
