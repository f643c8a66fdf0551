namespace XorPod.Store.Tests;

/// <summary>Random lives in which more goes wrong than the layout can bear. No read may be wrong, and no array may end up stuck.</summary>
public class BeyondToleranceTests
{
    private static readonly int Lives = int.Parse(Environment.GetEnvironmentVariable("XORPOD_LIVES") ?? $"{Build.Catalogue.Count}", null);

    [Fact]
    public void BanksOfAnySizeThatVanishInMidOperationAndReturnCostNothing() => Live(rig =>
    {
        int[] sockets = [.. Enumerable.Range(0, rig.Enclosure.SocketCount)];
        for (int round = 0; round < 8; round++)
        {
            long moment = rig.Enclosure.Operations + rig.Random.Below(2500);
            int[] bank = Choose(rig, 1 + rig.Random.Below(sockets.Length));
            rig.Enclosure.OperationStarted = _ => Array.ForEach(rig.Enclosure.Operations == moment ? bank : [], rig.Enclosure.Kill);
            Use(rig, operations: 35);
            rig.Enclosure.OperationStarted = null;
            Use(rig.Revive(sockets), operations: 15);
            rig.Verify();
        }

        rig.Settle().Rebuild();
    });

    [Fact]
    public void AnArrayThatHasLostBlocksWorksAgainOnceTheyAreGivenUp() => Live(rig =>
    {
        for (int round = 0; round < 3; round++)
        {
            int[] hit = Choose(rig, Math.Min(rig.Status().Tolerance + 2, rig.Pod.Mounted.Tables.Geometry.JournalCopies - 1));
            int[] rotting = rig.Random.Below(2) == 0 ? hit[1..] : [];
            Array.ForEach(rotting, socket => rig.Enclosure.Rot(socket, bits: 30));
            rig.Replace([.. hit.Except(rotting)]).Wait(TimeSpan.FromSeconds(15));
            Rig.Patiently(() => rig.Pod.Rebuild(acceptLoss: false));
            Use(rig, operations: 80);

            List<int> lost = AcceptLoss(AcceptLoss(rig).Scrub().Settle()).Flush().ReadAll();
            Assert.Equal(lost.Count, rig.Status().LostBlocks);
            lost.ForEach(block => rig.Write(block));
            rig.Flush().Settle().Verify().Expect(PodState.Healthy);
        }
    });

    private static void Live(Action<Rig> life)
    {
        for (int seed = 0; seed < Lives; seed++)
        {
            Build build = Build.Catalogue[seed % Build.Catalogue.Count];
            Exception failure = Record.Exception(() =>
            {
                Rig rig = Rig.Formatted(build, seed);
                life(rig.Fill(rig.Random.Below(2) == 0 ? 100 : 60));
                rig.Settle().Churn(40).Restart().Settle().Verify().Expect(PodState.Healthy);
            });
            Assert.True(failure is null, $"Seed {seed}, {build}: {failure}");
        }
    }

    private static Rig AcceptLoss(Rig rig) => rig.Must(() => rig.Pod.Rebuild(acceptLoss: true), "Rebuild").Settle();

    private static int[] Choose(Rig rig, int sockets) =>
        [.. Enumerable.Range(0, rig.Enclosure.SocketCount).OrderBy(_ => rig.Random.NextBits()).Take(sockets)];

    // Any call may be refused here. The rig still checks each block that is read.
    private static void Use(Rig rig, int operations)
    {
        int blocks = rig.Status().UsedBlocks;
        for (int done = 0; done < operations; done++)
        {
            int block = rig.Random.Below(blocks);
            object _ = rig.Random.Below(20) switch
            {
                < 10 => rig.TryWrite(block),
                < 13 => rig.TryFlush(),
                < 14 when rig.Pod.SizeBlocks > 0 => rig.TryRead(block),
                < 15 when rig.TryFlush() == Outcome.Done && rig.Status().Obstacle == Outcome.Done => rig.Restart(),
                _ => rig.Step(8),
            };
        }
    }
}
