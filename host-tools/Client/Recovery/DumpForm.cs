namespace XorPod.Client.Recovery;

/// <summary>How a file's bytes map to the addresses that the firmware uses.</summary>
internal enum DumpForm
{
    /// <summary>One to one: NOR, phase-change memory, FRAM and MRAM.</summary>
    Plain,

    /// <summary>Each NAND page, followed by its whole spare area.</summary>
    Nand,

    /// <summary>The pages alone. It names its chip, but lacks 16 bytes of every block, the same 16 on every chip.</summary>
    NandWithoutSpare,
}
