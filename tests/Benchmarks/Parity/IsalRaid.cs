using System.Runtime.InteropServices;

namespace XorPod.Benchmarks.Parity;

/// <summary>RAID 6+1 groups on ISA-L's Reed-Solomon code, in buffers aligned as it likes them.</summary>
internal sealed unsafe partial class IsalRaid : IDisposable
{
    public const string Library = "libisal.so.2";

    private const int Parities = 3;
    private const int TableBytesPerCoefficient = 32;

    private readonly int _groups;
    private readonly int _data;
    private readonly int _blockBytes;
    private readonly byte* _memory;
    private readonly nint[] _blocks;
    private readonly byte[] _encodeTables;
    private readonly byte[] _rebuildTables;

    public IsalRaid(int groups, int data, int blockBytes)
    {
        (_groups, _data, _blockBytes) = (groups, data, blockBytes);

        // One more block receives what is rebuilt.
        int blocks = (groups * (data + Parities)) + 1;
        int strideBytes = ((blockBytes + 63) / 64 * 64) + 64;
        _memory = (byte*)NativeMemory.AlignedAlloc((nuint)(blocks * strideBytes), 64);
        new Random(1).NextBytes(new Span<byte>(_memory, blocks * strideBytes));
        _blocks = [.. Enumerable.Range(0, blocks).Select(block => (nint)_memory + (block * strideBytes))];

        var matrix = new byte[(data + Parities) * data];
        GenerateCauchyMatrix(matrix, data + Parities, data);
        _encodeTables = new byte[Parities * data * TableBytesPerCoefficient];
        InitTables(data, Parities, matrix.AsSpan(data * data), _encodeTables);

        // Without block 0, the survivors are the other data blocks and the first parity: the next rows of the matrix.
        var inverse = new byte[data * data];
        if (InvertMatrix(matrix.AsSpan(data, data * data).ToArray(), inverse, data) != 0)
        {
            throw new InvalidOperationException("The survivors' matrix is singular.");
        }

        _rebuildTables = new byte[data * TableBytesPerCoefficient];
        InitTables(data, 1, inverse, _rebuildTables);
    }

    public bool RebuiltCorrectly => Block(0).SequenceEqual(Block(_blocks.Length - 1));

    public void Encode()
    {
        for (int first = 0, group = 0; group < _groups; group++, first += _data + Parities)
        {
            EncodeData(_blockBytes, _data, Parities, _encodeTables, _blocks.AsSpan(first), _blocks.AsSpan(first + _data));
        }
    }

    public void Rebuild() => EncodeData(_blockBytes, _data, 1, _rebuildTables, _blocks.AsSpan(1), _blocks.AsSpan(^1));

    public void Dispose() => NativeMemory.AlignedFree(_memory);

    [LibraryImport(Library, EntryPoint = "gf_gen_cauchy1_matrix")]
    private static partial void GenerateCauchyMatrix(Span<byte> matrix, int rows, int columns);

    [LibraryImport(Library, EntryPoint = "gf_invert_matrix")]
    private static partial int InvertMatrix(Span<byte> matrix, Span<byte> inverse, int size);

    [LibraryImport(Library, EntryPoint = "ec_init_tables")]
    private static partial void InitTables(int sources, int outputs, Span<byte> coefficients, Span<byte> tables);

    [LibraryImport(Library, EntryPoint = "ec_encode_data")]
    private static partial void EncodeData(int bytes, int sources, int outputs, Span<byte> tables, Span<nint> from, Span<nint> to);

    private ReadOnlySpan<byte> Block(int index) => new((byte*)_blocks[index], _blockBytes);
}
