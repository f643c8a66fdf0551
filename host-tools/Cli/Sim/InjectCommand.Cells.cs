using System.CommandLine;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;
using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Sim;

// The faults inside a chip.
internal sealed partial class InjectCommand
{
    private const int MostWearPercent = 400;

    private static readonly Dictionary<string, Func<ChipFaults, double, ChipFaults>> Mishaps = new()
    {
        ["program"] = (faults, rate) => faults with { ProgramFailureRate = rate },
        ["erase"] = (faults, rate) => faults with { EraseFailureRate = rate },
        ["read"] = (faults, rate) => faults with { ReadGlitchRate = rate },
        ["rot"] = (faults, rate) => faults with { RotRate = rate },
        ["weak-bit"] = (faults, rate) => faults with { WeakBitRate = rate },
        ["wrong-address"] = (faults, rate) => faults with { WrongAddressRate = rate },
        ["wrong-chip"] = (faults, rate) => faults with { WrongChipRate = rate },
        ["busy"] = (faults, rate) => faults with { StuckBusyRate = rate },
        ["vanish"] = (faults, rate) => faults with { VanishRate = rate },
        ["death"] = (faults, rate) => faults with { DeathRate = rate },
    };

    private ExampleCommand Age()
    {
        var wear = new NumberOption<double>("--wear", "The percentage of their rated erase cycles to use up.", 0, MostWearPercent, 80);
        var uncounted = new Option<bool>("--uncounted")
        {
            Description = "Leave the array's erase counts alone, as with second-hand chips.",
        };
        return OnChips(
            "age",
            "Wears chips as if they had been written for years, and adds those erases to the array's counts.",
            "--wear 80",
            [wear, uncounted],
            (parsed, folder, sockets) =>
            {
                double percent = parsed.GetValue(wear);
                Require(folder, sockets, chip => chip.Part.RatedCycles > 0, "FRAM and MRAM do not wear");
                Require(
                    folder,
                    sockets,
                    chip => (100 * chip.Faults.Wear) + percent <= MostWearPercent,
                    $"Wear is simulated up to {MostWearPercent}% in all");
                int[] counted = [];
                if (parsed.GetValue(uncounted))
                {
                    Array.ForEach(sockets, socket => folder.Enclosure.Wear(socket, percent / 100));
                }
                else
                {
                    counted = folder.NewController().Age(sockets, percent / 100);
                }

                return $"Used up a further {percent}% of the rated erase cycles of {Chips(sockets)}. "
                    + "Erases take longer, and past 50% bits begin to fail.\n"
                    + (counted.Length == 0
                        ? "No stored erase count was changed."
                        : $"Added those cycles to the array's erase counts for {Words.Sockets(counted)}.")
                    + " The firmware reacts when it next runs; 'xorpod sim run' lets it finish.";
            });
    }

    private ExampleCommand Rot()
    {
        var bits = new NumberOption<int>("--bits", "How many on each chip.", 1, 100_000, 10);
        Option<int> seed = CommonOptions.Seed();
        return OnChips("rot", "Flips bits at random in bytes that are not blank.", "4 --bits 20", [bits, seed], (parsed, folder, sockets) =>
        {
            var random = new SeededRandom(parsed.GetValue(seed));
            int flipped = sockets.Sum(socket => folder.Enclosure[socket].Rot(parsed.GetValue(bits), random).Length);
            return $"Flipped {Words.Count(flipped, "bit")} of {Chips(sockets)}.{(flipped == 0 ? " A blank chip has none to lose." : "")}";
        });
    }

    private ExampleCommand FakeCapacity()
    {
        var real = new SizeOption("--real-size", "What the chips really hold (half unless given).");
        var wrap = new Option<bool>("--wrap") { Description = "Higher addresses reach the low ones again. Otherwise they store nothing." };
        return OnChips(
            "fake-capacity",
            "Makes chips smaller than they claim to be.",
            "5 --real-size 1MiB",
            [real, wrap],
            (parsed, folder, sockets) =>
            {
                long RawBytes(ChipModel chip) => real.BytesIn(parsed) is { } bytes
                    ? (long)((Int128)bytes * chip.Part.RawBytes / chip.Part.DataBytes)
                    : chip.Part.RawBytes / 2;
                int Unit(ChipModel chip) => chip.Part.Erases.Count > 0 ? chip.Part.Erases[^1].Bytes : chip.Part.WearBlockBytes;
                Require(
                    folder,
                    sockets,
                    chip => RawBytes(chip) is > 0 and long bytes && bytes < chip.Part.RawBytes && bytes % Unit(chip) == 0,
                    "The real size must be whole erase blocks, and less than the chip's");
                bool wraps = parsed.GetValue(wrap);
                Change(
                    folder,
                    sockets,
                    chip => chip.Faults with { RealBytes = wraps ? 0 : (int)RawBytes(chip), WrapBytes = wraps ? (int)RawBytes(chip) : 0 });
                return $"Made {Chips(sockets)} hold only "
                    + $"{(real.BytesIn(parsed) is { } size ? Units.Size(size) : "half the size claimed")}.";
            });
    }

    private ExampleCommand Flaky()
    {
        var kinds = new Option<string[]>("--kind")
        {
            Description = "What goes wrong (all but death unless given).",
            AllowMultipleArgumentsPerToken = true,
        }
            .AcceptOnlyFromAmong([.. Mishaps.Keys]);
        var rate = new NumberOption<double>("--rate", "The chance for each command that it concerns.", 0, 1, 0.001);
        Option<int> seed = CommonOptions.Seed();
        return OnChips(
            "flaky",
            "Makes chips misbehave by chance, without saying so.",
            "4 --kind program --rate 0.01",
            [kinds, rate, seed],
            (parsed, folder, sockets) =>
            {
                string[] chosen = parsed.GetValue(kinds) is [_, ..] given ? given : [.. Mishaps.Keys.Except(["death"])];
                folder.Manifest.Seed = parsed.GetValue(seed);
                Change(
                    folder,
                    sockets,
                    chip => chosen.Aggregate(chip.Faults, (faults, kind) => Mishaps[kind](faults, parsed.GetValue(rate))));
                return $"Gave {Chips(sockets)} a chance of {parsed.GetValue(rate)} of each of: {string.Join(", ", chosen)}.";
            });
    }

    private ExampleCommand StuckBits()
    {
        var bits = new NumberOption<int>("--bits", "How many on each chip.", 1, 1000, 10);
        Option<int> seed = CommonOptions.Seed();
        return OnChips(
            "stuck-bits",
            "Makes bits at random addresses always read the same.",
            "4 --bits 3",
            [bits, seed],
            (parsed, folder, sockets) =>
            {
                var random = new SeededRandom(parsed.GetValue(seed));
                Change(folder, sockets, chip => chip.Faults with
                {
                    StuckBits = [.. Enumerable.Range(0, parsed.GetValue(bits))
                        .Select(_ => new StuckBit(random.Below(chip.Part.RawBytes), random.NextBitMask(), (byte)random.NextBits()))],
                });
                return $"Gave {Chips(sockets)} {Words.Count(parsed.GetValue(bits), "stuck bit")}.";
            });
    }

    private ExampleCommand BadBlocks()
    {
        var blocks = new NumberOption<int>("--blocks", "How many on each chip.", 1, 1023, 2);
        var factory = new Option<bool>("--factory") { Description = "Write the maker's mark into them, as on a new chip." };
        Option<int> seed = CommonOptions.Seed();
        return OnChips(
            "bad-blocks",
            "Makes blocks of NAND chips fail every program and erase.",
            "4 --blocks 3 --factory",
            [blocks, factory, seed],
            (parsed, folder, sockets) =>
            {
                var random = new SeededRandom(parsed.GetValue(seed));
                int count = parsed.GetValue(blocks);
                Require(folder, sockets, chip => chip.Part.Kind == ChipKind.Nand, "Only NAND has bad blocks");
                Require(folder, sockets, chip => count < chip.BlockErases.Length, "--blocks must be less than the chip's number of blocks");
                foreach (int socket in sockets)
                {
                    // Block 0 is always shipped good.
                    foreach (int block in Enumerable.Range(1, folder.Enclosure[socket].BlockErases.Length - 1)
                        .OrderBy(_ => random.NextBits())
                        .Take(count))
                    {
                        folder.Enclosure.MakeBad(socket, block, parsed.GetValue(factory));
                    }
                }

                return $"Gave {Chips(sockets)} {Words.Count(count, "bad block")}.";
            });
    }

    private ExampleCommand Slow()
    {
        var factor = new NumberOption<double>("--factor", "How many times as long they take.", 1, 1000, 3);
        return Lasting(
            "slow",
            "Makes programs and erases take longer.",
            "4 --factor 3",
            [factor],
            "slow",
            (parsed, faults) => faults with { Slowness = parsed.GetValue(factor) });
    }

    private ExampleCommand EraseSize()
    {
        var factor = new NumberOption<double>("--factor", "The multiple of the right size that is cleared.", 0.01, 16, 2);
        return Lasting(
            "erase-size",
            "Makes each erase clear too much or too little.",
            "4 --factor 0.5",
            [factor],
            "erase the wrong size",
            (parsed, faults) => faults with { EraseScale = parsed.GetValue(factor) });
    }

    private ExampleCommand StuckBusy() =>
        Lasting("stuck-busy", "Makes chips show busy for good.", "4", [], "stay busy", (_, faults) => faults with { AlwaysBusy = true });

    private ExampleCommand WriteProtect() => Lasting(
        "write-protect",
        "Locks chips against writing.",
        "4",
        [],
        "refuse writes",
        (_, faults) => faults with { WriteProtected = true });

    private ExampleCommand Heal() => Lasting(
        "heal",
        "Removes every lasting fault from chips. Their bytes stay as they are.",
        "",
        [],
        "sound",
        (_, _) => ChipFaults.None);

    private ExampleCommand Lasting(
        string name,
        string description,
        string example,
        Option[] options,
        string effect,
        Func<ParseResult, ChipFaults, ChipFaults> change) =>
        OnChips(name, description, example, options, (parsed, folder, sockets) =>
        {
            Change(folder, sockets, chip => change(parsed, chip.Faults));
            return $"Made {Chips(sockets)} {effect}.";
        });

    private static void Change(EnclosureFolder folder, int[] sockets, Func<ChipModel, ChipFaults> change) =>
        Array.ForEach(sockets, socket => folder.Enclosure[socket].Faults = change(folder.Enclosure[socket]));

    private static void Require(EnclosureFolder folder, int[] sockets, Func<ChipModel, bool> suits, string rule)
    {
        if (Array.FindAll(sockets, socket => !suits(folder.Enclosure[socket])) is [_, ..] unsuited)
        {
            throw new CommandException(ExitCode.BadUsage, $"{rule}. That rules out {Words.Sockets(unsuited)}, so nothing was changed.");
        }
    }
}
