using Microsoft.Win32.SafeHandles;
using XorPod.Simulator.Chips;

namespace XorPod.Simulator.Folder;

/// <summary>
/// Cells in a file. Nothing is buffered, so killing the process leaves the chips as they were at that instant.
/// Past the file's end the chip is blank, which keeps an unused chip of any size free.
/// </summary>
internal sealed class FileCells : Cells, IDisposable
{
    private static readonly byte[] Blanks = [.. Enumerable.Repeat(Blank, 64 << 10)];

    private readonly SafeFileHandle _file;
    private long _length;

    // Saves reading each page before it is programmed, as programs follow an erase in rising order.
    private (int Start, int End) _erased;

    public FileCells(string path)
    {
        _file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        _length = RandomAccess.GetLength(_file);
    }

    public override bool IsShared => true;

    /// <summary>Makes a blank file of this length.</summary>
    public static void Create(string path, int length)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Create, FileAccess.Write);
        Fill(file, 0, length);
    }

    /// <summary>Takes note of changes by other programs, and says whether the path still leads to this file.</summary>
    public bool IsStillAt(string path)
    {
        (_length, _erased) = (RandomAccess.GetLength(_file), default);

        // .NET gives no file's identity. Chips written at one instant differ in their first bytes.
        using SafeFileHandle there = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        return File.GetLastWriteTimeUtc(there) == File.GetLastWriteTimeUtc(_file) && Head(there).SequenceEqual(Head(_file));
    }

    public override void Read(int address, Span<byte> bytes)
    {
        bool isErased = address >= _erased.Start && address + bytes.Length <= _erased.End;
        for (int count; !isErased && !bytes.IsEmpty && (count = RandomAccess.Read(_file, bytes, address)) > 0; address += count)
        {
            bytes = bytes[count..];
        }

        bytes.Fill(Blank);
    }

    public override void Write(int address, ReadOnlySpan<byte> bytes)
    {
        int end = address + bytes.Length;
        Fill(_file, _length, address);
        RandomAccess.Write(_file, bytes, address);
        _length = Math.Max(_length, end);
        if (end > _erased.Start && address < _erased.End)
        {
            _erased.Start = end;
        }
    }

    public override void Erase(int address, int count)
    {
        Fill(_file, address, Math.Min(address + count, _length));
        _erased = (address == _erased.End ? Math.Min(_erased.Start, address) : address, address + count);
    }

    public void Dispose() => _file.Dispose();

    private static byte[] Head(SafeFileHandle file)
    {
        byte[] head = new byte[256];
        return head[..RandomAccess.Read(file, head, 0)];
    }

    private static void Fill(SafeFileHandle file, long start, long end)
    {
        for (long at = start; at < end; at += Blanks.Length)
        {
            RandomAccess.Write(file, Blanks.AsSpan(0, (int)Math.Min(Blanks.Length, end - at)), at);
        }
    }
}
