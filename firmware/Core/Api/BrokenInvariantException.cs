using System;

namespace XorPod.Core;

/// <summary>
/// The store found a bug in itself, and stopped before it wrote anything more. The next call on the pod mounts the array afresh
/// and logs a crash.
/// </summary>
public sealed class BrokenInvariantException : InvalidOperationException
{
    private readonly int _code;

    internal BrokenInvariantException(int code)
        : base("Rule " + code) => _code = code;

    /// <summary>The number that stands for the invariant in the event log, from 101 on.</summary>
    public int CrashCode => _code;
}
