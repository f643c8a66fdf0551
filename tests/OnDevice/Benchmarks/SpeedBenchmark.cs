using System;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Protocol;
using XorPod.Core.Store.Media;

namespace XorPod.OnDevice.Benchmarks;

/// <summary>
/// The processor's time for each user byte in <c>punctured:3</c> at tolerance 3. The paths run from the frame to the
/// SPI transfer and back, on RAM chips whose own time is counted in.
/// </summary>
internal sealed class SpeedBenchmark
{
    private const int BandBlocks = 12;

    // One group of 16 MiB chips, so that opening it and recording it weigh as much as in a long write.
    private const int Bands = 31;

    private readonly LayoutForms _layout = PuncturedLayout.Create(3);
    private readonly Laps _byteLoop = new(1);
    private readonly Laps _raid = new(1);
    private readonly Laps _parity = new(1);
    private readonly Laps _plainByteLoop = new(1);
    private readonly Laps _plainParity = new(1);
    private readonly Laps _write = new(Bands + 1);
    private readonly Laps _read = new(Bands);

    public void RunPass()
    {
        TimeRaid();
        TimeParity(_layout.High, _byteLoop, _parity);
        TimeParity(_layout.Low, _plainByteLoop, _plainParity);
        TimePaths();
    }

    public void Report()
    {
        const int bandBytes = BandBlocks * Pod.BlockBytes;
        int plainBandBytes = _layout.Low.DataCells.Length * Pod.BlockBytes;
        double parity = _parity.NanosecondsPer(bandBytes);
        double write = _write.NanosecondsPer(Bands * bandBytes);
        double plainParity = _plainParity.NanosecondsPer(plainBandBytes);
        Print("parity", parity, "the byte loop takes", _byteLoop.NanosecondsPer(bandBytes) / parity);
        Print("parity at tolerance 2", plainParity, "the byte loop takes", _plainByteLoop.NanosecondsPer(plainBandBytes) / plainParity);
        Print("RAID 6+1 by table", _raid.NanosecondsPer(bandBytes), "against parity", _raid.NanosecondsPer(bandBytes) / parity);
        Print("write path", write, "against parity", write / parity);
        Print("healthy read", _read.NanosecondsPer(Bands * bandBytes), "a write takes", write / _read.NanosecondsPer(Bands * bandBytes));
    }

    private static void Print(string name, double nanoseconds, string comparison, double ratio) =>
        Console.WriteLine($"{name}: {nanoseconds:F1} ns a byte; {comparison} {ratio:F2} times as long");

    private static void Require(bool isRight, string what)
    {
        if (!isRight)
        {
            throw new InvalidOperationException($"{what} gave wrong bytes.");
        }
    }

    private static void TimeParity(Layout layout, Laps byteLoop, Laps parity)
    {
        var kernel = new ParityKernel();
        byte[][] expected = ByteLoop.Cells(layout.CellCount, Slot.SizeBytes);
        byte[][] actual = ByteLoop.Cells(layout.CellCount, Slot.SizeBytes);
        byteLoop.Time(0, () => ByteLoop.Encode(layout, expected, Slot.SizeBytes));

        // The first call allocates the kernel's scratch memory.
        parity.Time(0, () => kernel.Encode(layout, actual, layout.CellCount, Slot.SizeBytes));
        parity.Time(0, () => kernel.Encode(layout, actual, layout.CellCount, Slot.SizeBytes));
        foreach (Stripe stripe in layout.Stripes)
        {
            Require(Pattern.Matches(expected[stripe.Parity], actual[stripe.Parity]), "The kernel");
        }
    }

    private void TimeRaid()
    {
        var raid = new TableRaid();
        byte[][] cells = ByteLoop.Cells(_layout.High.CellCount, Slot.SizeBytes);
        _raid.Time(0, () => raid.Encode(cells, Slot.SizeBytes));
        Require(TableRaid.HoldsAt(cells, 100) && TableRaid.HoldsAt(cells, Slot.SizeBytes - 1), "RAID 6+1");
    }

    private void TimePaths()
    {
        var host = new Host(new RamBoard(_layout.High.DeviceCount, 16 << 20), BandBlocks + 1);
        RamBoard.Format(host.Controller.Pod, _layout, 3);
        for (int band = 0; band < Bands; band++)
        {
            TimeWrites(host, band);
        }

        host.Send(Operation.Flush);
        _write.Time(Bands, host.Serve);
        host.Receive();
        for (int band = 0; band < Bands; band++)
        {
            TimeReads(host, band);
        }
    }

    private void TimeWrites(Host host, int band)
    {
        for (int block = band * BandBlocks; block < (band + 1) * BandBlocks; block++)
        {
            host.SendWrite(block, Pattern.Of(block, Pod.BlockBytes));
        }

        _write.Time(band, host.Serve);
        for (int reply = 0; reply < BandBlocks; reply++)
        {
            host.Receive();
        }
    }

    private void TimeReads(Host host, int band)
    {
        for (int block = band * BandBlocks; block < (band + 1) * BandBlocks; block++)
        {
            host.SendRead(block);
        }

        _read.Time(band, host.Serve);
        for (int block = band * BandBlocks; block < (band + 1) * BandBlocks; block++)
        {
            Require(host.Receives(Pattern.Of(block, Pod.BlockBytes)), "A read");
        }
    }
}
