using System.Device.Gpio;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Board;

/// <summary>One GPIO wired straight to each chip's /CS.</summary>
public sealed class SelectPins : ChipSelection
{
    /// <summary>Describes the chip selects.</summary>
    /// <param name="pins">The pin of socket 0, then that of socket 1, and so on.</param>
    public SelectPins(params int[] pins)
        : base(SelectionKind.SelectPins, BoardWiring.NoPin, pins)
    {
    }

    internal override int Reach => Pins.Length;

    internal override string? Refusal => Pins.Length == 0 ? "SelectPins needs a pin for each chip" : null;

    internal override string NameOf(int index) => $"the select pin of socket {index}";

    // The SPI driver could pulse them itself, but it allows only three devices on a bus.
    internal override SelectLines Open(GpioController gpio) => new PlainLines(gpio, Pins) { Selected = SelectLines.NoSocket };

    private sealed class PlainLines(GpioController gpio, int[] pins) : SelectLines(gpio, pins)
    {
        public override void Select(int socket)
        {
            Lines[socket].Toggle();
            Selected = socket;
        }

        public override void Rest()
        {
            if (Selected != NoSocket)
            {
                Lines[Selected].Toggle();
                Selected = NoSocket;
            }
        }

        // A chip with no supply draws current through a pin that is held high, and then never quite resets.
        public override void FollowPower(bool isOn)
        {
            foreach (GpioPin line in Lines)
            {
                line.Write(isOn ? PinValue.High : PinValue.Low);
            }
        }
    }
}
