using XorPod.Simulator.Chips;

namespace XorPod.Simulator.Machine;

/// <summary>What the SPI bus's time went on. Each transfer counts whole, with its opcode and overhead.</summary>
internal sealed record BusCounters
{
    public long Transfers { get; set; }

    public long StatusPolls { get; set; }

    public long DataNanoseconds { get; set; }

    public long StatusNanoseconds { get; set; }

    /// <summary>Write enables, erase commands, probing and changes of the address lines.</summary>
    public long OtherNanoseconds { get; set; }

    public void Count(BusUse use, long nanoseconds)
    {
        Transfers++;
        switch (use)
        {
            case BusUse.Data:
                DataNanoseconds += nanoseconds;
                break;
            case BusUse.Status:
                StatusPolls++;
                StatusNanoseconds += nanoseconds;
                break;
            default:
                OtherNanoseconds += nanoseconds;
                break;
        }
    }
}
