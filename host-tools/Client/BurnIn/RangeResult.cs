using XorPod.Core.BurnIn;
using XorPod.Core.Protocol;

namespace XorPod.Client.BurnIn;

/// <summary>How far one chip got in one request.</summary>
internal readonly record struct RangeResult(int Socket, TestFault Fault, int Address, int Rereads, int Corrections)
{
    public static RangeResult Read(MessageReader reply)
    {
        var result = new RangeResult(
            reply.ReadByte(), (TestFault)reply.ReadByte(), reply.ReadInt32(), reply.ReadUInt16(), reply.ReadUInt16());
        return reply.IsShort ? throw new InterruptedException("The controller's answer was cut short.") : result;
    }
}
