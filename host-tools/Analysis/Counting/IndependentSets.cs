using System.Numerics;
using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Counting;

/// <summary>
/// Counts the linearly independent sets of columns by size. Each step takes one column and reduces the later ones
/// by it. Columns that have become equal are interchangeable from there on, so they are followed once, with a weight.
/// </summary>
internal sealed class IndependentSets<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly long[] _bySize;
    private readonly Column[][] _candidatesAtSize;

    private IndependentSets(int columnCount, int maxSize)
    {
        _bySize = new long[maxSize + 1];
        _candidatesAtSize = [.. _bySize.Select(_ => new Column[columnCount])];
    }

    public static long[] Count(T[] columns, int maxSize)
    {
        Column[] distinct =
            [.. columns.Where(bits => bits != T.Zero).CountBy(bits => bits).Select(same => new Column(same.Key, same.Value))];
        var total = new long[maxSize + 1];
        total[0] = 1;
        Parallel.For(0, distinct.Length, first =>
        {
            var walk = new IndependentSets<T>(distinct.Length, maxSize);

            // Take rearranges its candidates, so each walk needs a copy.
            Column[] candidates = distinct[first..];
            walk.Take(candidates, size: 1, ways: 1);
            for (int size = 1; size <= maxSize; size++)
            {
                Interlocked.Add(ref total[size], walk._bySize[size]);
            }
        });
        return total;
    }

    /// <summary>Counts the sets that go on with the first candidate or an equal one, and returns the other candidates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Column> Take(Span<Column> candidates, int size, long ways)
    {
        (T taken, long weight) = candidates[0];
        T pivot = taken & -taken;
        Span<Column> reduced = _candidatesAtSize[size];
        int left = 0;
        long leftWeight = 0;
        foreach (Column other in candidates[1..])
        {
            if (other.Bits == taken)
            {
                weight += other.Weight;
                continue;
            }

            T mask = -T.CreateTruncating((other.Bits & pivot) != T.Zero ? 1 : 0);
            reduced[left] = new Column(other.Bits ^ (taken & mask), other.Weight);
            candidates[left++] = other;
            leftWeight += other.Weight;
        }

        ways *= weight;
        _bySize[size] += ways;
        if (size + 2 == _bySize.Length)
        {
            _bySize[size + 1] += ways * leftWeight;
        }
        else if (size + 2 < _bySize.Length)
        {
            for (reduced = reduced[..left]; reduced.Length > 1;)
            {
                reduced = Take(reduced, size + 1, ways);
            }

            _bySize[size + 1] += reduced.IsEmpty ? 0 : ways * reduced[0].Weight;
        }

        return candidates[..left];
    }

    private readonly record struct Column(T Bits, long Weight);
}
