using System;
using XorPod.Core;

namespace DataLogger;

/// <summary>Lines of ASCII in the volume's free blocks, each padded with zeros. A restart begins a new block.</summary>
internal sealed class TextLog
{
    private const int NoBlock = -1;

    private readonly byte[] _text = new byte[Pod.BlockBytes];
    private int _block = NoBlock;
    private int _length;

    /// <summary>Stores a line that is shorter than a block.</summary>
    /// <returns>Done once the line is safe from a power cut. After Busy, step the pod and append the line again.</returns>
    public Outcome Append(Pod pod, string line)
    {
        if (_block == NoBlock || _length + line.Length >= _text.Length)
        {
            _block = NextFreeBlock(pod);
            _length = 0;
        }

        int end = _length;
        foreach (char letter in line + "\n")
        {
            _text[end++] = (byte)letter;
        }

        Array.Clear(_text, end, _text.Length - end);
        Outcome outcome = pod.Write(_block, _text, 0);
        if (outcome == Outcome.Done && (outcome = pod.Flush()) == Outcome.Done)
        {
            _length = end;
        }
        else if (outcome != Outcome.Busy)
        {
            // The array may be another by the next call.
            _block = NoBlock;
        }

        return outcome;
    }

    private static int NextFreeBlock(Pod pod)
    {
        int block = pod.CountUsed(0, pod.SizeBlocks);
        while (block < pod.SizeBlocks && pod.CountUsed(block, 1) > 0)
        {
            block++;
        }

        return block;
    }
}
