using XorPod.Cli.Shell;

namespace XorPod.Cli.Volume;

/// <summary>The bytes to write. A pipe is read ahead, so that the length of all but a long one is known before anything changes.</summary>
internal sealed class InputFile : IDisposable
{
    private const int ReadAheadBytes = 64 << 20;

    private readonly Stream _source;
    private readonly MemoryStream _ahead = new();

    public InputFile(string path, Terminal terminal)
    {
        _source = path == "-" ? terminal.BinaryInput : UserFile.OpenToRead(path);
        if (_source is FileStream { CanSeek: true, Length: > 0 })
        {
            KnownBytes = _source.Length;
            return;
        }

        var chunk = new byte[Transfer.ChunkBytes];
        while (_ahead.Length < ReadAheadBytes && _source.Read(chunk) is > 0 and int count)
        {
            _ahead.Write(chunk, 0, count);
        }

        KnownBytes = _ahead.Length;
        HasEnded = _ahead.Length < ReadAheadBytes;
        _ahead.Position = 0;
    }

    /// <summary>The length, or for a long pipe the length so far.</summary>
    public long KnownBytes { get; }

    private bool HasEnded { get; }

    /// <returns>The bytes read, which fill the buffer unless the input has ended.</returns>
    public int Read(Span<byte> buffer)
    {
        int count = _ahead.Read(buffer);
        return HasEnded ? count : count + _source.ReadAtLeast(buffer[count..], buffer.Length - count, throwOnEndOfStream: false);
    }

    public void Dispose()
    {
        _source.Dispose();
        _ahead.Dispose();
    }
}
