using XorPod.Core.BurnIn;
using XorPod.Core.Chips;

namespace XorPod.Client.BurnIn;

/// <summary>
/// Quick tests of what a chip claims: its size, its addresses and its erase blocks. They come first, because in a
/// sweep these defects would all look like wrong data. They keep to places of their own, and erase none more than twice.
/// </summary>
internal sealed class Probes(TestedChip chip)
{
    public const int Cycles = 2;

    private const int Key = 2;
    private const int LargeEraseBytes = 64 << 10;

    private readonly ChipArea _area = chip.Area;
    private readonly ChipPart _part = chip.Area.Part;

    public IEnumerable<Job> All()
    {
        int[] units = [.. _area.Places(0, _area.UnitBytes, _area.UnitBytes)];
        if (units.Length == 0)
        {
            return [];
        }

        IEnumerable<Job> jobs = TestSize(units);
        int from = 0;
        int[] eraseSizes = !_part.NeedsErase ? []
            : _part.Kind == ChipKind.Nor && _area.UnitBytes < LargeEraseBytes ? [_area.UnitBytes, LargeEraseBytes]
            : [_area.UnitBytes];
        foreach (int eraseBytes in eraseSizes)
        {
            foreach (int window in _area.Places(from, eraseBytes, 3 * eraseBytes)
                .Take(1)
                .Where(window => window + (3 * eraseBytes) <= units[^1]))
            {
                jobs = jobs.Concat(TestErase(window, eraseBytes));
                from = window + (3 * eraseBytes);
            }
        }

        return jobs;
    }

    private IEnumerable<Job> TestSize(int[] units)
    {
        Job[] jobs = TryToStore(units[^1]);
        foreach (Job job in jobs)
        {
            yield return job;
        }

        // A mismatch that is not void may come of a wrong erase size, and is left for the later tests.
        if (jobs[^1].Fault == TestFault.None)
        {
            FindWrap(units[^1]);
        }
        else if (chip.Finder.IsVoid(jobs[^1]))
        {
            foreach (Job job in FindRealSize(units))
            {
                yield return job;
            }
        }
    }

    private Job[] TryToStore(int address) =>
    [
        .. _part.NeedsErase ? [new Job(TestAction.Erase, address, _area.UnitBytes)] : Array.Empty<Job>(),
        new Job(TestAction.Program, address, _area.ChunkBytes, Key),
        new Job(TestAction.Verify, address, _area.ChunkBytes, Key) { IsTrial = true },
    ];

    private void FindWrap(int top)
    {
        for (int wrapBytes = _area.UnitBytes; wrapBytes <= top && !chip.IsBad; wrapBytes *= 2)
        {
            if (chip.Finder.ShowsTag(top % wrapBytes, Key, top))
            {
                chip.Condemn(chip.Finder.Wrap(top % wrapBytes, Key, top));
            }
        }
    }

    private IEnumerable<Job> FindRealSize(int[] units)
    {
        int stores = 0;
        for (int isVoid = units.Length; stores < isVoid;)
        {
            int middle = (stores + isVoid) / 2;
            Job[] jobs = TryToStore(units[middle]);
            foreach (Job job in jobs)
            {
                yield return job;
            }

            (stores, isVoid) = jobs[^1].Fault != TestFault.None && chip.Finder.IsVoid(jobs[^1]) ? (stores, middle) : (middle + 1, isVoid);
        }

        chip.Condemn(stores == 0 || stores == units.Length
            ? new Finding(Defect.LostWrite, units[^1])
            : new Finding(Defect.FakeCapacity, units[stores]));
    }

    // Of three full blocks, the middle one is erased.
    private IEnumerable<Job> TestErase(int window, int eraseBytes)
    {
        int middle = window + eraseBytes;
        yield return new Job(TestAction.Erase, window, 3 * eraseBytes);
        var cleared = new Job(TestAction.Verify, window, 3 * eraseBytes) { IsTrial = true };
        yield return cleared;
        JudgeErase(cleared, eraseBytes);
        yield return new Job(TestAction.Program, window, 3 * eraseBytes, Key);
        yield return new Job(TestAction.Verify, window, 3 * eraseBytes, Key);
        yield return new Job(TestAction.Erase, middle, eraseBytes);
        cleared = new Job(TestAction.Verify, middle, eraseBytes) { IsTrial = true };
        yield return cleared;
        JudgeErase(cleared, eraseBytes);
        foreach (int neighbour in (int[])[window, middle + eraseBytes])
        {
            var kept = new Job(TestAction.Verify, neighbour, eraseBytes, Key) { IsTrial = true };
            yield return kept;
            if (kept.Fault != TestFault.None)
            {
                Finding finding = chip.Finder.Explain(kept);
                chip.Condemn(finding.Defect == Defect.LostWrite ? new Finding(Defect.EraseTooLarge, Detail: eraseBytes) : finding);
            }
        }
    }

    private void JudgeErase(Job check, int eraseBytes)
    {
        if (check.Fault != TestFault.None)
        {
            Finding finding = chip.Finder.Explain(check);
            int clearedBytes = finding.Address % eraseBytes / _part.PageBytes * _part.PageBytes;
            chip.Condemn(finding.Defect == Defect.EraseFails && clearedBytes > 0
                ? new Finding(Defect.EraseTooSmall, clearedBytes, eraseBytes)
                : finding);
        }
    }
}
