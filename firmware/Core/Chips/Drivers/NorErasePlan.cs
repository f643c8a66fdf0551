namespace XorPod.Core.Chips.Drivers;

/// <summary>
/// Erases a NOR part whose small sectors lie only in places, and which has no one command that is right everywhere.
/// Which of its sector maps holds is a setting inside the chip, so a block gets the commands that all of them need.
/// </summary>
internal sealed class NorErasePlan
{
    private const int SmallestSectorBytes = 4096;

    private int _block;
    private int _nextStep;
    private int _nextSmall;
    private int _smallEnd;

    public int ChipBytes { get; set; }

    /// <summary>The most that <see cref="LargeOpcode"/> erases under any map.</summary>
    public int BlockBytes { get; set; }

    /// <summary>The least that it erases.</summary>
    public int StepBytes { get; set; }

    public int LargeOpcode { get; set; }

    public int SmallBytes { get; set; }

    public int SmallOpcode { get; set; }

    /// <summary>How far from the chip's start there may be small sectors that the large erase leaves alone.</summary>
    public int BottomBytes { get; set; }

    /// <summary>The same, from the chip's end.</summary>
    public int TopBytes { get; set; }

    /// <summary>The command that <see cref="MoveNext"/> came to.</summary>
    public int Opcode { get; private set; }

    public int Address { get; private set; }

    public void Begin(int block)
    {
        _block = _nextStep = block;
        _nextSmall = block + BlockBytes == ChipBytes ? ChipBytes - TopBytes : block;
        _smallEnd = block + BlockBytes == ChipBytes ? ChipBytes : BottomBytes;
    }

    /// <returns>False once the block has had all its commands.</returns>
    public bool MoveNext()
    {
        if (_nextStep < _block + BlockBytes)
        {
            // A large erase may be ignored at the address of a small sector, so it goes to the far side from them.
            Opcode = LargeOpcode;
            Address = _block == 0 ? _nextStep + StepBytes - SmallestSectorBytes : _nextStep;
            _nextStep += StepBytes;
            return true;
        }

        if (_nextSmall < _smallEnd)
        {
            // Where this map does not hold, the chip ignores the command.
            Opcode = SmallOpcode;
            Address = _nextSmall;
            _nextSmall += SmallBytes;
            return true;
        }

        return false;
    }
}
