using XorPod.Core;
using XorPod.Core.BurnIn;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;

namespace XorPod.OnDevice;

[TestClass]
public static class BurnInTests
{
    private const int Owner = 7;
    private const int Key = 5;
    private const int Address = 8192;
    private const int CountBytes = 8192;

    // The host works out the same bytes on .NET, to name a defect.
    [TestMethod]
    public static void A_pattern_has_the_same_bytes_on_every_runtime()
    {
        var pattern = new Core.BurnIn.Pattern(new byte[Pod.BlockBytes]);
        pattern.Choose(Key);
        pattern.Tag(3, Address);

        Assert.AreEqual(-788525789, (int)new Board.NativeChecksum().Crc32(pattern.Buffer, 0, Pod.BlockBytes));
    }

    [TestMethod]
    public static void A_chip_that_lost_its_pattern_is_told_from_one_that_kept_it()
    {
        var board = new RamBoard(2, ArrayTests.ChipBytes);
        var pod = new Pod(board.Boot());
        pod.Mount();
        var handler = new BurnInHandler(pod, new Claim(pod));
        MessageWriter claim = NewRequest(Owner);
        claim.WriteBool(false);
        claim.WriteNumbers([0, 1]);
        Ask(handler, Operation.BurnInClaim, claim);

        Run(handler, TestAction.Erase);
        Run(handler, TestAction.Program);
        board.Bus.InsertBlank(1);
        MessageReader reply = Run(handler, TestAction.Verify);

        AssertResult(reply, 0, TestFault.None, Address + CountBytes);
        AssertResult(reply, 1, TestFault.Mismatch, Address);
    }

    [TestMethod]
    public static void An_arrays_free_extent_is_exercised()
    {
        var pod = new Pod(new RamBoard(10, ArrayTests.ChipBytes).Boot());
        pod.Mount();
        RamBoard.Format(pod, PuncturedLayout.Create(2), 3);
        MessageWriter request = NewRequest(pod.Mounted!.Tables.Extents.PerChip - 1);
        request.WriteUInt16(9);
        request.WriteInt32(Key);

        MessageReader reply = Ask(new BurnInHandler(pod, new Claim(pod)), Operation.Exercise, request);

        reply.Take(6);
        Assert.AreEqual(1, reply.ReadUInt16());
        AssertResult(reply, 9, TestFault.None, ArrayTests.ChipBytes);
    }

    private static MessageWriter NewRequest(int firstField)
    {
        var request = new MessageWriter(new byte[64]);
        request.WriteInt32(firstField);
        return request;
    }

    private static MessageReader Ask(BurnInHandler handler, Operation operation, MessageWriter request)
    {
        var reply = new MessageWriter(new byte[64]);
        RamBoard.Require(handler.Handle(operation, new MessageReader(request.Buffer), reply), "A request");
        return new MessageReader(reply.Buffer);
    }

    /// <returns>The reply from the first chip's result on.</returns>
    private static MessageReader Run(BurnInHandler handler, TestAction action)
    {
        MessageWriter request = NewRequest(Owner);
        request.WriteByte((int)action);
        request.WriteInt32(Key);
        request.WriteUInt16(2);
        for (int socket = 0; socket < 2; socket++)
        {
            request.WriteByte(socket);
            request.WriteInt32(Address);
            request.WriteInt32(CountBytes);
        }

        MessageReader reply = Ask(handler, Operation.BurnInRun, request);
        reply.Take(20);
        return reply;
    }

    private static void AssertResult(MessageReader reply, int socket, TestFault fault, int address)
    {
        Assert.AreEqual(socket, reply.ReadByte());
        Assert.AreEqual((int)fault, reply.ReadByte());
        Assert.AreEqual(address, reply.ReadInt32());
        Assert.AreEqual(0, reply.ReadInt32());
    }
}
