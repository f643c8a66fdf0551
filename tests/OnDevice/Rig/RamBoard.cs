using System;
using XorPod.Board;
using XorPod.Core;
using XorPod.Core.Chips;
using XorPod.Core.Layouts;
using XorPod.Core.Parity;
using XorPod.Core.Platform;

namespace XorPod.OnDevice;

/// <summary>A board of RAM chips, with a clock that moves only when the firmware waits.</summary>
internal sealed class RamBoard(int sockets, int chipBytes) : IClock
{
    private int _boots;

    public RamBus Bus { get; } = new(sockets, chipBytes);

    public long NowMicroseconds { get; private set; }

    public static void Require(Outcome outcome, string what)
    {
        if (outcome != Outcome.Done)
        {
            throw new InvalidOperationException($"{what} ended with outcome {(int)outcome}.");
        }
    }

    /// <summary>Makes an array on the first sockets.</summary>
    public static void Format(Pod pod, LayoutForms layout, int tolerance)
    {
        var members = new int[layout.Low.DeviceCount];
        for (int device = 0; device < members.Length; device++)
        {
            members[device] = device;
        }

        Require(pod.Format(new FormatPlan(layout, members) { Tolerance = tolerance }), "The format");
    }

    public void Wait(int microseconds) => NowMicroseconds += microseconds;

    /// <summary>The hardware after a restart, which keeps only what is on the chips.</summary>
    public PodHardware Boot(int heapBytes = int.MaxValue) =>
        new(
            new ChipSockets(Bus, this, Bus.Sockets, new ChipSettings()),
            this,
            new NativeChecksum(),
            new ParityKernel(),
            heapBytes,
            ++_boots);
}
