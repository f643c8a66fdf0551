using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Store.Data;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;
using XorPod.Core.Store.Upkeep;

namespace XorPod.Core.Store.Mount;

/// <summary>The heap that a mounted array takes on nanoFramework, where each field of an object is 12 bytes.</summary>
internal static class HeapEstimate
{
    private const int SingleSlotBuffers = 10;
    private const int ArrayOverheadBytes = 48;
    private const int FixedBytes = 20 * 1024;
    private const int SocketBytes = 768;

    public static int Of(Geometry geometry, JournalShape shape, LayoutForms layout, PodHardware hardware)
    {
        IParityKernel kernel = hardware.Parity;
        long slotBuffers = geometry.Cells + Rewrite.ChipsPerStep + (2 * ParitySum.Buffers) + SingleSlotBuffers;
        long bytes = FixedBytes + Image.HeapBytes(shape) + (slotBuffers * (Slot.SizeBytes + ArrayOverheadBytes))
            + ((long)geometry.ChipEntries * (geometry.ExtentsPerChip + 48))
            + ((long)geometry.GroupEntries * (geometry.Devices + 2))
            + ((shape.SliceCount + 1L) * ((4 * geometry.JournalCopies) + (3 * ArrayOverheadBytes)))
            + (hardware.Sockets.Count * SocketBytes) + (96 * geometry.Cells) + (4 * (geometry.LayoutWords + geometry.PlacementRows))
            + FormBytes(layout.Low) + (layout.IsAdjustable ? FormBytes(layout.High) : 0)
            + Numbers.Max(kernel.ScratchBytes(layout.Low, Slot.SizeBytes), kernel.ScratchBytes(layout.High, Slot.SizeBytes));
        return bytes < int.MaxValue ? (int)bytes : int.MaxValue;
    }

    private static int FormBytes(Layout layout) =>
        (layout.Stripes.Length * ((4 * ArrayOverheadBytes) + (layout.CellCount / 4))) + (20 * layout.CellCount);
}
