using XorPod.Simulator.Chips;

namespace XorPod.Store.Tests;

/// <summary>A chip that holds nothing of value must not come to look like somebody's data, wherever its labelling is cut.</summary>
public class NewChipTests
{
    private const int NewSocket = 2;
    private const int TearsOfEachOperation = 12;

    public static TheoryData<string, string, int> Parts => new()
    {
        { Build.Nor, Build.Nor, 256 },
        { Build.Pcm, Build.Pcm, 256 },
        { Build.Fram, Build.Fram, 256 },
        { Build.Nand, Build.Nand, 2048 },
        { Build.Nand, Build.Nor, 2048 },
    };

    [Theory]
    [MemberData(nameof(Parts))]
    public void ABlankChipJoinsAfterAnyCut(string part, string newPart, int chipKiB) =>
        CutEverywhere(Mirror(part, newPart, chipKiB), cuts: 1);

    [Theory]
    [InlineData(Build.Nor)]
    [InlineData(Build.Fram)]
    public void ABlankChipJoinsAfterAnyTwoCuts(string part)
    {
        // A label that the first cut leaves wavering may not be there to vouch for what the second leaves.
        Rig rig = Mirror(part, part, 256);
        rig.Enclosure.TearsLeaveWeakBits = false;

        CutEverywhere(rig, cuts: 2);
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void AChipThatTheArrayHasForgottenJoinsAfterAnyCut(string part, string newPart, int chipKiB)
    {
        // The chip serves a copy of the enclosure, of which this one never hears.
        Rig rig = Mirror(part, newPart, chipKiB);
        Rig copy = rig.Without(1).Rebuild().Settle();
        rig.Restart().Write(0).Flush().Enclosure.Insert(NewSocket, copy.Enclosure.CopyOf(NewSocket));

        CutEverywhere(rig.Restart().Flush().Settle(), cuts: 1);
    }

    [Fact]
    public void ZerosOnFlashAreStillSomebodysData()
    {
        Rig rig = Mirror(Build.Nor, Build.Nor, 256);
        Enumerable.Range(0, 128).ToList().ForEach(address => rig.Enclosure.FlipBits(NewSocket, address, 0xFF));

        rig.Restart().Refuses(Outcome.ForeignChip, () => rig.Pod.AddSpare(NewSocket, overwrite: false));
    }

    [Fact]
    public void DataThatWasWrittenBesideOurMarkOrLabelIsKept()
    {
        Rig rig = Mirror(Build.Nor, Build.Nor, 256);
        Rig marked = null;
        rig.Enclosure.OperationStarted = started => marked ??= started.Kind == OperationKind.Erase ? rig.Fork(1) : null;
        Rig labelled = rig.Fork(2);
        rig.Must(() => rig.Pod.AddSpare(NewSocket, overwrite: false), "AddSpare");
        Assert.True(new Core.Store.Members.Labeller(labelled.Pod.Enclosure, labelled.Pod.Mounted!.Tables, labelled.Pod.Mounted.Roster)
            .TakesLabel(labelled.Pod.Enclosure.Bank.Sockets[NewSocket]));

        foreach (Rig used in (Rig[])[marked, labelled])
        {
            Assert.Equal(SocketState.Blank, used.Restart().StateOf(NewSocket));
            Enumerable.Range(10, 4).ToList().ForEach(sector => used.Enclosure.FlipBits(NewSocket, sector * 4096, 0xFF));

            used.Restart().Refuses(Outcome.ForeignChip, () => used.Pod.AddSpare(NewSocket, overwrite: false));
            used.Must(() => used.Pod.AddSpare(NewSocket, overwrite: true), "AddSpare");
            Assert.Equal(SocketState.Spare, used.Restart().StateOf(NewSocket));
        }
    }

    private static Rig Mirror(string part, string newPart, int chipKiB)
    {
        Rig rig = Rig.Formatted(new Build("mirror:1", chipKiB) { Parts = [part], EmptySockets = 1 }).Write(0, 8).Flush();
        rig.Enclosure.Replace(NewSocket, Simulator.Parts.PartCatalog.Get(newPart, chipKiB * 1024L));
        return rig.Restart().Flush();
    }

    private static void CutEverywhere(Rig rig, int cuts)
    {
        int tears = 0;
        rig.Enclosure.OperationStarted = operation =>
        {
            for (int tear = 0; tear < TearsOfEachOperation && operation.Socket == NewSocket && cuts > 0; tear++, tears++)
            {
                CutEverywhere(rig.Fork((long)rig.Random.NextBits()), cuts - 1);
            }
        };

        rig.Must(() => rig.Pod.AddSpare(NewSocket, overwrite: false), "AddSpare");

        Assert.Equal(SocketState.Spare, rig.Pod.Socket(NewSocket).State);
        Assert.True(cuts == 0 || tears > 0);
    }
}
