using XorPod.Core.Health;

namespace XorPod.Store.Tests;

internal static class RigExtensions
{
    public static Rig Kill(this Rig rig, params int[] sockets)
    {
        Array.ForEach(sockets, rig.Enclosure.Kill);
        rig.Pod.Survey();
        return rig;
    }

    public static Rig Revive(this Rig rig, params int[] sockets)
    {
        Array.ForEach(sockets, rig.Enclosure.Revive);
        rig.Pod.Survey();
        return rig;
    }

    public static Rig Replace(this Rig rig, params int[] sockets)
    {
        Array.ForEach(sockets, socket => rig.Enclosure.Replace(socket));
        rig.Pod.Survey();
        return rig;
    }

    public static Rig Without(this Rig rig, params int[] sockets) => rig.Fork(1, fork => Array.ForEach(sockets, fork.Kill));

    public static Rig Wait(this Rig rig, TimeSpan time)
    {
        rig.Enclosure.Clock.Advance(time);
        return rig;
    }

    public static Rig Churn(this Rig rig, int writes) => rig.WriteRandomly(writes, rig.Pod.Status().UsedBlocks).Flush();

    public static Rig SetPolicy(this Rig rig, Policy policy) => rig.Must(() => rig.Pod.SetPolicy(policy), "SetPolicy");

    public static PodStatus Status(this Rig rig) => rig.Pod.Status();

    public static SocketState StateOf(this Rig rig, int socket) => rig.Pod.Socket(socket).State;

    public static List<PodEvent> Events(this Rig rig, EventKind kind) =>
        [.. Enumerable.Range(0, rig.Status().NextEvent).Select(rig.Pod.Event).Where(logged => logged?.Kind == kind)];

    /// <summary>Asserts the refusal, and that no chip was programmed or erased on the way to it.</summary>
    public static void Refuses(this Rig rig, Outcome refusal, Func<Outcome> call)
    {
        long operations = rig.Enclosure.Operations;
        Assert.Equal(refusal, Rig.Patiently(call));
        Assert.Equal(operations, rig.Enclosure.Operations);
    }

    /// <summary>Asserts that the protection is real: the data outlasts every set of as many chips as the tolerance.</summary>
    public static Rig SurvivesItsTolerance(this Rig rig)
    {
        foreach (int[] dead in FailureSets.Of(rig.Enclosure.Chips.Count(), rig.Status().Tolerance))
        {
            rig.Without(dead).Verify();
        }

        return rig;
    }
}
