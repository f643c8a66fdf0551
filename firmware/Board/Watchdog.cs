using System.Device.Gpio;

namespace XorPod.Board;

/// <summary>The external watchdog's input. While it is driven it needs an edge every 0.9 s, and while it floats it needs nothing.</summary>
internal sealed class Watchdog(IMachine machine, int pin)
{
    private readonly GpioPin? _kick = pin == BoardWiring.NoPin ? null : machine.Gpio.OpenPin(pin, PinMode.Output);

    /// <summary>Does nothing between <see cref="Disarm"/> and <see cref="Arm"/>, so another thread may call it at any time.</summary>
    public void Kick() => _kick?.Toggle();

    public void Disarm() => _kick?.SetPinMode(PinMode.Input);

    public void Arm() => _kick?.SetPinMode(PinMode.Output);
}
