using XorPod.Cli.Devices;
using XorPod.Client;

namespace XorPod.Cli.Tests.Commands;

public sealed class PortsTests
{
    [SkippableFact]
    public void Ports_come_in_natural_order_with_the_names_that_survive_replugging()
    {
        Skip.If(OperatingSystem.IsWindows(), "Only Linux has such names.");
        using var scratch = new ScratchFolder();
        (string second, string tenth, string link) =
            (scratch.PathOf("ttyUSB2"), scratch.PathOf("ttyUSB10"), scratch.PathOf("by-id/usb-FTDI"));
        Directory.CreateDirectory(scratch.PathOf("by-id"));
        File.CreateSymbolicLink(link, "../ttyUSB10");

        Assert.Equal([new(second, null), new(tenth, link)], PortsCommand.List([tenth, second], scratch.PathOf("by-id")));
    }

    [Fact]
    public void A_port_with_two_names_is_listed_under_the_one_that_waits_for_no_carrier()
    {
        using var scratch = new ScratchFolder();
        string[] names = [scratch.PathOf("tty.usbserial-A1"), scratch.PathOf("cu.usbserial-A1"), scratch.PathOf("tty.alone")];
        Array.ForEach(names, name => File.WriteAllText(name, ""));

        Assert.Equal([names[2], names[1]], PortsCommand.List(names, scratch.PathOf("by-id")).Select(port => port.Name));
    }

    [SkippableFact]
    public void A_port_with_two_names_is_opened_under_the_one_that_waits_for_no_carrier()
    {
        Skip.If(OperatingSystem.IsWindows(), "Its ports are not files.");
        using var scratch = new ScratchFolder();
        (string dialIn, string callOut) = (scratch.PathOf("tty.usbserial-A1"), scratch.PathOf("cu.usbserial-A1"));
        File.WriteAllText(dialIn, "");
        using FileStream otherProgram = File.Open(callOut, FileMode.Create, FileAccess.Write, FileShare.None);

        Assert.StartsWith($"{callOut} is in use", Assert.Throws<PodUnreachableException>(() => PodClient.Open(dialIn)).Message);
    }
}
