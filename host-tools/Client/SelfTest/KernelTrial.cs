using System.IO.Hashing;
using XorPod.Client.Text;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Handlers;

namespace XorPod.Client.SelfTest;

/// <summary>Holds the controller's parity and CRC against answers that are worked out here, a byte at a time.</summary>
internal sealed record KernelTrial(SelfTestCheck Parity, SelfTestCheck Crc, double? NanosecondsPerByte)
{
    private const string Advice = "Store nothing on this controller. Flash it again, and report this if it stays.";

    public static KernelTrial Run(PodClient pod)
    {
        var pattern = new byte[KernelTest.PatternBytes];
        new Random(1).NextBytes(pattern);
        MessageReader reply = pod.Ask(Operation.SelfTestKernels, fields => fields.WriteBytes(pattern, 0, pattern.Length));
        return PodClient.Parse(reply, fields => Judge(pattern, fields));
    }

    private static KernelTrial Judge(byte[] pattern, MessageReader fields)
    {
        bool crcIsRight = Matches(fields, Enumerable.Range(0, SelfTestHandler.ChecksumRanges).Select(range => pattern[range..^range]));
        SelfTestCheck crc = crcIsRight
            ? SelfTestCheck.Pass("crc", "CRC-32 is right at every alignment.")
            : SelfTestCheck.Fail("crc", $"The controller's CRC-32 gives wrong answers. {Advice}");
        if (!fields.ReadBool())
        {
            return new(SelfTestCheck.Skip("parity", $"It needs {Wording.Size(KernelTest.HeapBytes)} of free heap."), crc, null);
        }

        LayoutForms layout = PuncturedLayout.Create(KernelTest.Degree);
        byte[][] cells = CellsOf(layout.High, pattern);
        SelfTestCheck parity = Matches(fields, [.. Encoded(layout.Low, pattern), .. Encoded(layout.High, pattern), Xor(cells)])
            ? SelfTestCheck.Pass("parity", "Encoding at tolerances 2 and 3, and recovery, give the known answers.")
            : SelfTestCheck.Fail("parity", $"The controller's parity is wrong. {Advice}");

        // The simulator's clock stands still while the firmware computes.
        int microseconds = fields.ReadInt32();
        return new(parity, crc, microseconds > 0 ? 1000.0 * microseconds / (layout.High.DataCells.Length * KernelTest.CellBytes) : null);
    }

    private static bool Matches(MessageReader fields, IEnumerable<byte[]> expected)
    {
        uint[] checksums = [.. expected.Select(bytes => Crc32.HashToUInt32(bytes))];
        uint[] answers = [.. checksums.Select(_ => (uint)fields.ReadInt32())];
        return checksums.SequenceEqual(answers);
    }

    private static byte[][] CellsOf(Layout layout, byte[] pattern) =>
    [
        .. Enumerable.Range(0, layout.CellCount).Select(cell =>
            Enumerable.Range(cell * KernelTest.CellShift, KernelTest.CellBytes).Select(at => pattern[at % pattern.Length]).ToArray()),
    ];

    private static byte[][] Encoded(Layout layout, byte[] pattern)
    {
        byte[][] cells = CellsOf(layout, pattern);
        foreach (Stripe stripe in layout.Stripes)
        {
            cells[stripe.Parity] = Xor([.. stripe.Data.Select(cell => cells[cell])]);
        }

        return cells;
    }

    private static byte[] Xor(byte[][] cells) =>
        [.. Enumerable.Range(0, KernelTest.CellBytes).Select(at => (byte)cells.Aggregate(0, (sum, cell) => sum ^ cell[at]))];
}
