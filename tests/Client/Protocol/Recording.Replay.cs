using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Tests.Protocol;

// Makes a recording, and plays each of its halves to today's other end.
internal static partial class Recording
{
    /// <summary>Runs a conversation, and saves it in the folder that XORPOD_RECORD names, if that has no such file yet.</summary>
    public static void RunLive(string name, IFarEnd controller, Action<PodClient> converse)
    {
        List<string> lines = [];
        Dictionary<(int, int), byte[]> requests = [];
        byte[] Note(byte[] frame)
        {
            if (RawFrame.Parse(frame) is { Type: RawFrame.Reply } reply
                && requests.Remove(Address(frame), out byte[]? request)
                && reply.Field(0) != (int)Outcome.Busy)
            {
                lines.AddRange($"# {(Operation)request[3]}: {(Outcome)reply.Field(0)}", Line('>', request), Line('<', frame));
            }

            return frame;
        }

        using var pod = new PodClient(new Wire(controller) { ToController = frame => requests[Address(frame)] = frame, ToHost = Note });
        converse(pod);

        if (Environment.GetEnvironmentVariable("XORPOD_RECORD") is { } folder && !File.Exists(Path.Combine(folder, name)))
        {
            File.WriteAllLines(Path.Combine(folder, name), lines);
        }
    }

    /// <param name="name">The recording.</param>
    /// <param name="controller">Gets the recorded requests.</param>
    /// <param name="settledParts">The bytes of a reply that do not depend on the store's capacity, timing or random numbers.</param>
    public static void PlayHost(string name, IFarEnd controller, Func<Operation, RawFrame, Range[]> settledParts)
    {
        (RawFrame Request, RawFrame Reply)[] recorded = Read(name);
        var host = new RawHost(controller, recorded[0].Request.Session);
        foreach ((RawFrame request, RawFrame expected) in recorded.Skip(1))
        {
            RawFrame reply = host.Ask(request.Type, request.Payload);
            foreach (Range part in settledParts((Operation)request.Type, expected))
            {
                Assert.True(expected.Payload[part].SequenceEqual(reply.Payload[part]), $"{(Operation)request.Type} differs in {part}.");
            }
        }
    }

    /// <summary>Answers a conversation with the recorded replies. The client must make the recorded requests, and all of them.</summary>
    public static void PlayController(string name, Action<PodClient> converse)
    {
        var controller = new ModelController();
        Queue<(RawFrame Request, RawFrame Reply)> script = new(Read(name));
        Dictionary<(int, int), byte[]> answered = [];
        byte[] Answer(byte[] frame)
        {
            if (!answered.ContainsKey(Address(frame)))
            {
                (RawFrame sent, (RawFrame request, RawFrame reply)) = (RawFrame.Parse(frame), script.Dequeue());
                Assert.Equal((Operation)request.Type, (Operation)sent.Type);
                Assert.Equal(WithoutTicket(request), WithoutTicket(sent));
                answered[Address(frame)] = (reply with { Session = sent.Session, Sequence = sent.Sequence }).ToBytes();
            }

            controller.Link.Sent.Enqueue(answered[Address(frame)]);
            return [];
        }

        using var pod = new PodClient(new Wire(controller) { ToController = Answer });
        converse(pod);

        Assert.Empty(script);
    }

    public static PodRefusedException Refused(Outcome code, Action call)
    {
        PodRefusedException refusal = Assert.Throws<PodRefusedException>(call);
        Assert.Equal(code, refusal.Code);
        return refusal;
    }

    private static (int Session, int Sequence) Address(byte[] frame) => (BitConverter.ToInt32(frame, 4), BitConverter.ToUInt16(frame, 8));

    // A file's ticket is random.
    private static byte[] WithoutTicket(RawFrame request) =>
        request.Payload[((Operation)request.Type is >= Operation.FileBegin and <= Operation.FileWriteWhole ? sizeof(int) : 0)..];
}
