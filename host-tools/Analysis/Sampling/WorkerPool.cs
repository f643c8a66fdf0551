using System.Collections.Concurrent;

namespace XorPod.Analysis.Sampling;

/// <summary>Keeps each thread's scratch memory from one batch to the next. A worker must carry no result over.</summary>
internal sealed class WorkerPool<TWorker>(Func<TWorker> create)
{
    private readonly ConcurrentStack<TWorker> _idle = [];

    public TWorker Take() => _idle.TryPop(out TWorker? worker) ? worker : create();

    public void Return(TWorker worker) => _idle.Push(worker);
}
