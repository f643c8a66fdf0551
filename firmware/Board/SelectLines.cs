using System.Device.Gpio;

namespace XorPod.Board;

/// <summary>The open pins of a <see cref="ChipSelection"/>. They are toggled, which on nanoFramework is far faster than writing.</summary>
internal abstract class SelectLines
{
    public const int NoSocket = -1;

    // Fields, because the interpreter makes a call of each property.
    public readonly GpioPin[] Lines;

    /// <summary>The socket that a transfer would reach now.</summary>
    public int Selected;

    protected SelectLines(GpioController gpio, int[] pins)
    {
        Lines = new GpioPin[pins.Length];
        for (int line = 0; line < pins.Length; line++)
        {
            Lines[line] = gpio.OpenPin(pins[line], PinMode.Output);
            Lines[line].Write(PinValue.Low);
        }
    }

    public abstract void Select(int socket);

    /// <summary>Goes to the levels that the lines have between commands, in which no chip listens.</summary>
    public abstract void Rest();

    /// <summary>Told just after the chips' power has gone off, and just before it comes on.</summary>
    public virtual void FollowPower(bool isOn)
    {
    }
}
