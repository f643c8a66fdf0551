namespace XorPod.Core.Platform;

/// <summary>Time since power-on. The simulator's clock moves only with bus traffic and waits.</summary>
public interface IClock
{
    /// <summary>Microseconds since power-on. Never goes back.</summary>
    long NowMicroseconds { get; }

    /// <summary>Returns no sooner than this many microseconds from now, leaving the bus alone.</summary>
    void Wait(int microseconds);
}
