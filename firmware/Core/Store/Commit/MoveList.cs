using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Commit;

/// <summary>
/// Where the blocks of one collection came from. Their old slots stay whole until a commit, so the moves can be taken back.
/// </summary>
internal sealed class MoveList(BlockMap map, int mostBlocks)
{
    private readonly int[] _blocks = new int[mostBlocks];
    private readonly int[] _entries = new int[mostBlocks];
    private int _count;

    public void Add(int block)
    {
        if (_count < _blocks.Length)
        {
            _blocks[_count] = block;
            _entries[_count++] = map.EntryOf(block);
        }
    }

    public void TakeBack()
    {
        for (int index = 0; index < _count; index++)
        {
            map.Repoint(_blocks[index], _entries[index]);
        }
    }
}
