using XorPod.Core.Store.Media;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Store.Members;

/// <summary>Ranks the sockets from which a chip could take a member's place, by what the loss of their bank would then do.</summary>
internal sealed class BankRanking(SocketBank sockets, ArrayTables tables, Roster roster)
{
    /// <summary>The rank of every socket of an array without banks. Nothing ranks higher.</summary>
    public const int Best = OwnBank;

    private const int Step = 3;
    private const int OwnBank = 2;
    private const int FurtherChipTolerance = 3;

    private readonly bool[] _isInBank = new bool[tables.Geometry.Devices];

    /// <summary>
    /// Higher is better. What the bank's loss would leave comes first. Among equals the member's own bank is best, and worst is
    /// one with a vacancy of its own, which will want the chip.
    /// </summary>
    public int Of(int socket, int member)
    {
        int size = tables.Geometry.BankSize;
        if (size == 0)
        {
            return Best;
        }

        sockets.Beat();
        int tie = 1;
        for (int device = 0; device < _isInBank.Length; device++)
        {
            // An absent member counts where it was, since it or its successor is likely to come back there.
            int chip = tables.Chips.ChipOf(device);
            int seat = roster.SocketOf(chip) is { } present ? present.Number : tables.Chips.Get(chip, ChipField.Socket);
            _isInBank[device] = seat / size == socket / size;
            tie = _isInBank[device] && !roster.IsWritable(chip) ? 0 : tie;
        }

        tie = _isInBank[member] ? OwnBank : tie;
        _isInBank[member] = true;
        return tie - (Step * (Shortfall(tables.Low) + Shortfall(tables.High)));
    }

    private int Shortfall(Form form) => Numbers.Max(0, (form.Tolerance >= FurtherChipTolerance ? 1 : 0) - form.SafeFailures(_isInBank));
}
