namespace XorPod.Simulator.Faults;

/// <summary>The firmware did what a chip or the ESP32 forbids. Real hardware would have gone wrong in silence.</summary>
internal sealed class BrokenRuleException(string rule) : Exception($"The firmware broke a rule of the hardware: {rule}.");
