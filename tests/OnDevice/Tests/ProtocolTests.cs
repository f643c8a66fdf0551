using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;

namespace XorPod.OnDevice;

[TestClass]
public static class ProtocolTests
{
    private static readonly byte[] First = Pattern.Of(1, Pod.BlockBytes);
    private static readonly byte[] Second = Pattern.Of(2, Pod.BlockBytes);

    [TestMethod]
    public static void Fields_keep_their_signs_and_widths()
    {
        var writer = new MessageWriter(new byte[32]);
        writer.WriteInt64(long.MinValue + 0x80000001L);
        writer.WriteInt32(-2);
        writer.WriteUInt16(0xFFFE);
        writer.WriteText("W25Q128");

        var reader = new MessageReader(writer.Buffer);
        Assert.IsTrue(reader.ReadInt64() == long.MinValue + 0x80000001L);
        Assert.AreEqual(-2, reader.ReadInt32());
        Assert.AreEqual(0xFFFE, reader.ReadUInt16());
        Assert.IsTrue(reader.ReadText() == "W25Q128");
    }

    [TestMethod]
    public static void A_repeated_write_takes_effect_once()
    {
        Host host = Formatted();
        host.SendWrite(0, First);
        host.SendWrite(0, Second);
        host.Sequence = 0;
        host.SendWrite(0, First);
        host.Sequence = 2;
        host.SendRead(0);
        host.Serve();

        host.Receive();
        host.Receive();
        host.Receive();
        Assert.IsTrue(host.Receives(Second));
    }

    [TestMethod]
    public static void A_damaged_frame_is_asked_for_again()
    {
        Host host = Formatted();
        host.SendWrite(0, First);
        host.Line.Received[100] ^= 1;
        host.SendRead(0);
        host.Serve();
        Assert.IsTrue(host.NextFrame() == FrameType.Missing);

        host.Sequence = 0;
        host.SendWrite(0, First);
        host.SendRead(0);
        host.Serve();
        host.Receive();
        Assert.IsTrue(host.Receives(First));
    }

    [TestMethod]
    public static void Another_sessions_request_is_not_run()
    {
        Host host = Formatted();
        host.Session++;
        host.SendWrite(0, First);
        host.Serve();

        Assert.IsTrue(host.NextFrame() == FrameType.UnknownSession);
        Assert.IsFalse(host.Controller.Pod.HasUnflushedWrites);
    }

    private static Host Formatted()
    {
        var host = new Host(new RamBoard(10, ArrayTests.ChipBytes), frames: 4);
        RamBoard.Format(host.Controller.Pod, PuncturedLayout.Create(2), 3);
        return host;
    }
}
