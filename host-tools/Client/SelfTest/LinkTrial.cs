using XorPod.Client.Link;
using XorPod.Client.Text;
using XorPod.Core;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Client.SelfTest;

/// <summary>
/// Sends blocks to the controller and back. The protocol mends damage in silence, so each end counts what it has dropped.
/// </summary>
internal sealed record LinkTrial(SelfTestCheck Check, double? BytesPerSecond)
{
    private const string Name = "link";
    private const int Blocks = 24;

    public static LinkTrial Run(PodClient pod, BoardFacts? facts)
    {
        string toController = facts is null ? "the wire to the controller" : $"the wire from the cable's TXD to GPIO {facts.HostRxPin}";
        string toHost = facts is null ? "the wire from the controller" : $"the wire from GPIO {facts.HostTxPin} to the cable's RXD";
        var random = new Random(1);
        byte[][] blocks = [.. Enumerable.Range(0, Blocks).Select(_ => RandomBlock(random))];

        Echo before = Echo.Of(pod, [[]])[0];
        (int restarts, int droppedHere) = (pod.Restarts, pod.DamagedBytes);
        Echo[] echoes;
        try
        {
            echoes = Echo.Of(pod, blocks);
        }
        catch (PodUnreachableException)
        {
            return Failed($"Short frames get through, but blocks do not. Look at {toController}, {toHost}, and the ground wire.");
        }

        Echo after = Echo.Of(pod, [[]])[0];
        if (pod.Restarts != restarts)
        {
            return Failed("The controller restarted while blocks crossed the line. Look at its power supply, and run 'xorpod events'.");
        }

        string[] damaged =
        [
            .. after.DamagedBytes != before.DamagedBytes ? [toController] : (string[])[],
            .. pod.DamagedBytes != droppedHere ? [toHost] : (string[])[],
        ];
        if (damaged.Length > 0)
        {
            return Failed($"Frames were damaged and had to be sent again. Look at {string.Join(", ", damaged)}, and the ground wire.");
        }

        if (!blocks.Zip(echoes).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second.Bytes)))
        {
            return Failed("Blocks came back changed in frames that were intact, so the controller's memory is at fault.");
        }

        long microseconds = echoes[^1].Microseconds - echoes[0].Microseconds;
        string history = after.Reopenings > 0 ? $" The port was reopened {Wording.Count(after.Reopenings, "time")} since the boot." : "";
        return new LinkTrial(
            SelfTestCheck.Pass(Name, $"{Wording.Size(Blocks * Frame.BlockBytes)} went each way undamaged.{history}"),
            microseconds > 0 ? 1e6 * (Blocks - 1) * Frame.BlockBytes / microseconds : null);
    }

    private static LinkTrial Failed(string detail) => new(SelfTestCheck.Fail(Name, detail), null);

    private static byte[] RandomBlock(Random random)
    {
        var block = new byte[Frame.BlockBytes];
        random.NextBytes(block);
        return block;
    }

    private sealed record Echo(long Microseconds, int DamagedBytes, int Reopenings, byte[] Bytes)
    {
        public static Echo[] Of(PodClient pod, byte[][] payloads)
        {
            Request[] requests = [.. payloads.Select(bytes => Request.Of(Operation.SelfTestEcho, fields =>
            {
                fields.WriteUInt16(bytes.Length);
                fields.WriteBytes(bytes, 0, bytes.Length);
            }))];
            pod.CallAll(requests);
            return [.. requests.Select(request => request.Reply!).Select(reply =>
                reply.Code == Outcome.Done ? PodClient.Parse(reply.Fields(), Read) : throw Refusals.Of(reply))];
        }

        private static Echo Read(MessageReader fields)
        {
            (long microseconds, int damagedBytes, int reopenings) = (fields.ReadInt64(), fields.ReadInt32(), fields.ReadInt32());
            int count = fields.ReadUInt16();
            int start = fields.Take(count);
            return new Echo(microseconds, damagedBytes, reopenings, start < 0 ? [] : fields.Buffer[start..(start + count)]);
        }
    }
}
