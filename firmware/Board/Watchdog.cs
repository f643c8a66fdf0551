using System.Device.Gpio;

namespace XorPod.Board;

/// <summary>The external watchdog's input. While it is driven it needs an edge every 0.9 s, and while it floats it needs nothing.</summary>
internal sealed class Watchdog(IMachine machine, int pin)
{
    private readonly GpioPin? _kick = pin == BoardWiring.NoPin ? null : machine.Gpio.OpenPin(pin, PinMode.Output);

    public bool IsArmed { get; private set; } = true;

    /// <summary>Does nothing while it is disarmed, so another thread may call it at any time.</summary>
    public void Kick() => _kick?.Toggle();

    public void SetArmed(bool isArmed)
    {
        if (isArmed != IsArmed)
        {
            IsArmed = isArmed;
            _kick?.SetPinMode(isArmed ? PinMode.Output : PinMode.Input);
        }
    }
}
