using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Parts;

namespace XorPod.Simulator;

// What hands and bad luck do to chips. Each works with the power on or off.
internal sealed partial class SimulatedEnclosure
{
    public void Kill(int socket) => this[socket].Faults = this[socket].Faults with { Dead = true };

    public void Revive(int socket) => this[socket].Faults = this[socket].Faults with { Dead = false };

    /// <summary>Takes the chip out, which tears its operation in flight. It can go into any socket of any enclosure.</summary>
    public ChipModel? Remove(int socket)
    {
        ChipModel? chip = _chips[socket];
        _chips[socket] = null;
        chip?.LosePower();
        return chip;
    }

    /// <summary>Puts a chip in, and returns the one that was there.</summary>
    public ChipModel? Insert(int socket, ChipModel? chip)
    {
        ChipModel? former = Remove(socket);
        _chips[socket] = chip;
        chip?.Attach(this, socket);
        chip?.Disturbed |= IsPowered;
        return former;
    }

    /// <summary>Puts in a blank chip, by default of the part that was there or else of the first in the enclosure.</summary>
    public ChipModel? Replace(int socket, PartModel? part = null) =>
        Insert(socket, ChipModel.Of(part ?? (_chips[socket] ?? Chips.First()).Part));

    public void Swap(int socket, int other) => Insert(socket, Insert(other, Remove(socket)));

    /// <summary>A loose chip with the same contents, to come back later as a stale one or to go in as a clone.</summary>
    public ChipModel CopyOf(int socket)
    {
        ChipModel copy = this[socket].Copy();
        copy.LosePower();
        return copy;
    }

    public void Clone(int from, int to) => Insert(to, CopyOf(from));

    /// <summary>Flips bits of stored data, and returns their raw addresses.</summary>
    public int[] Rot(int socket, int bits = 1) => this[socket].Rot(bits, Random);

    /// <summary>Uses up a further share of the chip's rated life. The firmware's counts do not change.</summary>
    public void Wear(int socket, double share) =>
        this[socket].Faults = this[socket].Faults with { Wear = this[socket].Faults.Wear + share };

    public void FlipBits(int socket, int address, byte mask)
    {
        this[socket].FinishIfDue();
        this[socket].Disturbed = true;
        this[socket].Array.Flip(address, mask);
    }

    /// <summary>Makes a block of a new NAND chip bad, with the maker's mark.</summary>
    public void MarkFactoryBad(int socket, int block) => MakeBad(socket, block, marked: true);

    public void MakeBad(int socket, int block, bool marked)
    {
        if (marked)
        {
            ((NandModel)this[socket]).MarkBad(block);
        }

        this[socket].Faults = this[socket].Faults with { BadBlocks = [.. this[socket].Faults.BadBlocks ?? [], block] };
    }

    public void Bridge(int socket, int other) =>
        Wiring = Wiring with { Bridges = [.. Wiring.Bridges ?? [], new SocketPair(socket, other)] };

    /// <summary>The chip's raw contents, as flashrom would save them.</summary>
    public byte[] Dump(int socket)
    {
        this[socket].FinishIfDue();
        byte[] bytes = new byte[this[socket].Part.RawBytes];
        this[socket].Array.Raw.Read(0, bytes);
        return bytes;
    }
}
