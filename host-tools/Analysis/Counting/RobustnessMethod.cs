using XorPod.Analysis.Counting;

namespace XorPod.Analysis.Robustness;

/// <summary>How a row of a robustness table was found.</summary>
public enum RobustnessMethod
{
    /// <summary>Exactly, from a formula.</summary>
    ClosedForm,

    /// <summary>Exactly, by counting sets.</summary>
    Enumeration,

    /// <summary>By seeded Monte Carlo, with a 99% interval.</summary>
    Sampled,
}
