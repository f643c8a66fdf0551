using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Data;

internal static class SlotBuffers
{
    public static byte[][] Allocate(int count)
    {
        var buffers = new byte[count][];
        for (int index = 0; index < count; index++)
        {
            buffers[index] = new byte[Slot.SizeBytes];
        }

        return buffers;
    }
}
