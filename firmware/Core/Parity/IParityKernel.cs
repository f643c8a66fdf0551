using XorPod.Core.Layouts;

namespace XorPod.Core.Parity;

/// <summary>XOR over whole buffers. Byte counts are multiples of 32, and start at offset 0.</summary>
public interface IParityKernel
{
    /// <summary>The heap that the kernel keeps once it has encoded this layout.</summary>
    int ScratchBytes(Layout layout, int byteCount);

    /// <summary>
    /// Fills the buffer of every parity cell. Data cells numbered <paramref name="cellLimit"/> or higher count as
    /// zeros, whatever their buffers hold; a parity that covers only such cells may be left as it was.
    /// </summary>
    void Encode(Layout layout, byte[][] cells, int cellLimit, int byteCount);

    /// <summary>Sets the target, which is not among the sources, to the XOR of one or more sources.</summary>
    void Combine(byte[][] sources, int sourceCount, byte[] target, int byteCount);
}
