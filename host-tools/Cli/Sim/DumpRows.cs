namespace XorPod.Cli.Sim;

/// <summary>Joins the rows of a dump into its bytes, and holds each row against its address.</summary>
/// <param name="addressRadix">0 for rows without addresses.</param>
internal sealed class DumpRows(DumpNotation notation, int addressRadix, int limitBytes)
{
    private readonly List<byte> _bytes = [];
    private int _rowBytes;
    private bool _repeats;

    public byte[] Bytes => _repeats ? throw new FormatException("the dump ends in '*', with no address after it.") : [.. _bytes];

    public void Add(string[] words)
    {
        if (words is ["*"])
        {
            // It stands for rows that equal the one before, and only the next address says for how many.
            if (addressRadix == 0)
            {
                throw new FormatException("'*' hides rows that no address counts. Dump again with -v.");
            }

            _repeats = true;
            return;
        }

        if (words.Length == 0)
        {
            return;
        }

        if (addressRadix > 0)
        {
            MoveTo(words[0], isEnd: words.Length == 1);
        }

        int before = _bytes.Count;
        _bytes.AddRange(words.Skip(addressRadix > 0 ? 1 : 0).SelectMany(notation.Read));
        _rowBytes = _bytes.Count - before;
    }

    private void MoveTo(string word, bool isEnd)
    {
        string digits = word.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? word[2..] : word;
        ulong? number = DumpNotation.Number(digits.TrimEnd(':'), addressRadix);
        int address = number <= (ulong)limitBytes ? (int)number : -1;
        int missing = address - _bytes.Count;
        if (_repeats && missing > 0 && _rowBytes > 0 && missing % _rowBytes == 0)
        {
            while (_bytes.Count < address)
            {
                _bytes.Add(_bytes[^_rowBytes]);
            }
        }
        else if (isEnd && address >= 0 && missing < 0 && -missing < notation.WordBytes)
        {
            // The last word was padded.
            _bytes.RemoveRange(address, -missing);
        }

        _repeats = false;
        if (address != _bytes.Count)
        {
            throw new FormatException($"the address should be {Convert.ToString(_bytes.Count, addressRadix)}.");
        }
    }
}
