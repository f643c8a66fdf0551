using System.Diagnostics;

namespace XorPod.Core.Store;

/// <summary>Checks the invariants of one mounted array. Once one is broken, that array's tables are never written again.</summary>
internal sealed class Invariant
{
    public Rule Broken;

    /// <summary>A check that is cheap enough for the flashed image.</summary>
    public void That(bool holds, Rule rule)
    {
        if (!holds)
        {
            Broken = rule;
            throw new BrokenInvariantException((int)rule);
        }
    }

    /// <summary>A check that runs for each block or searches a table. It is compiled for .NET alone, where all tests run it.</summary>
    [Conditional("NET")]
    public void Audit(bool holds, Rule rule) => That(holds, rule);
}
