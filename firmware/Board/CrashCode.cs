using System;
using XorPod.Core;

namespace XorPod.Board;

/// <summary>The number that stands for an unhandled exception in the event log. The numbers are stored.</summary>
internal static class CrashCode
{
    public static int Of(Exception error) => error switch
    {
        BrokenInvariantException broken => broken.CrashCode,
        OutOfMemoryException => 1,
        NullReferenceException => 2,
        IndexOutOfRangeException => 3,
        ArgumentException => 4,
        InvalidOperationException => 5,
        _ => 0,
    };
}
