using XorPod.Core.Parity;
using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Data;

/// <summary>The XOR of any number of slots in a fixed amount of memory, folded four at a time.</summary>
internal sealed class ParitySum(IParityKernel kernel)
{
    public const int Buffers = Width + 1;

    private const int Width = 4;

    private readonly byte[][] _terms = SlotBuffers.Allocate(Width);
    private byte[] _folded = new byte[Slot.SizeBytes];
    private int _count;

    public void Clear() => _count = 0;

    /// <summary>The buffer for the caller to put the next term in.</summary>
    public byte[] NextTerm()
    {
        if (_count == Width)
        {
            byte[] folded = _folded;
            kernel.Combine(_terms, Width, folded, Slot.SizeBytes);
            _folded = _terms[0];
            _terms[0] = folded;
            _count = 1;
        }

        return _terms[_count++];
    }

    /// <returns>False if there were no terms.</returns>
    public bool CopyTo(byte[] target)
    {
        if (_count > 0)
        {
            kernel.Combine(_terms, _count, target, Slot.SizeBytes);
        }

        return _count > 0;
    }
}
