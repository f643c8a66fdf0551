namespace XorPod.Simulator.Faults;

/// <summary>Unwinds the firmware when its power goes. Nothing that it held in memory may be used again.</summary>
internal sealed class PowerCutException() : Exception("The simulated enclosure lost power.");
