namespace XorPod.Simulator.Faults;

/// <summary>The firmware threw, which on a board would only show as a restart and an event.</summary>
internal sealed class FirmwareCrashException(Exception cause) : Exception(
    $"The simulated firmware crashed, which is a bug in it: {cause.GetType().Name} {cause.StackTrace?.Split('\n')[0].Trim()}: "
    + $"{cause.Message}", cause);
