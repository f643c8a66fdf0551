using System.Device.Gpio;
using XorPod.Board;
using XorPod.Simulator.Faults;

namespace XorPod.Simulator.Machine;

/// <summary>The ESP32's output pins, and what the reference board has wired to each.</summary>
internal sealed class SimulatedPins : GpioDriver
{
    // The faster of the two published timings of Toggle on nanoFramework, and that of Write.
    private const int ToggleNanoseconds = 6_000;
    private const int WriteNanoseconds = 300_000;
    private const int Pins = 49;

    private static readonly int[] AddressPins = ReferenceBoard.AddressPins();
    private static readonly int[] AddressBitOfPin = [.. Enumerable.Range(0, Pins).Select(pin => AddressPins.Contains(pin) ? 1 << Array.IndexOf(AddressPins, pin) : 0)];

    private readonly SimulatedEnclosure _enclosure;
    private long _outputs;
    private long _levels;
    private long _kickedAt;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Usage", "CA1816", Justification = "Nothing native is held, and a finalizer for each boot slows the fault tests.")]
    public SimulatedPins(SimulatedEnclosure enclosure)
    {
        _enclosure = enclosure;
        _kickedAt = enclosure.Clock.Nanoseconds;
        GC.SuppressFinalize(this);
    }

    public int Address { get; private set; }

    public bool LedIsLit => IsHigh(ReferenceBoard.StatusLed);

    /// <summary>The longest that an external watchdog has had to wait for a kick.</summary>
    public TimeSpan LongestWatchdogGap { get; private set; }

    protected override int PinCount => Pins;

    /// <summary>Tells the watchdog that this much of the time to come is skipped, not spent.</summary>
    public void Skip(long nanoseconds) => _kickedAt += nanoseconds;

    protected override void OpenPin(int pinNumber)
    {
        if (AddressBitOfPin[pinNumber] == 0 && pinNumber is not (ReferenceBoard.ChipPower or ReferenceBoard.StatusLed or ReferenceBoard.WatchdogKick))
        {
            throw new BrokenRuleException($"GPIO {pinNumber} is not a general output of the board");
        }
    }

    protected override void ClosePin(int pinNumber) => _outputs &= ~(1L << pinNumber);

    protected override void SetPinMode(int pinNumber, PinMode mode) =>
        _outputs = mode == PinMode.Output ? _outputs | (1L << pinNumber) : _outputs & ~(1L << pinNumber);

    protected override PinMode GetPinMode(int pinNumber) => (_outputs & (1L << pinNumber)) != 0 ? PinMode.Output : PinMode.Input;

    protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => mode is PinMode.Input or PinMode.Output;

    protected override PinValue Read(int pinNumber) => IsHigh(pinNumber);

    protected override void Write(int pinNumber, PinValue value) => Drive(pinNumber, value == PinValue.High, WriteNanoseconds);

    protected override void Toggle(int pinNumber) => Drive(pinNumber, !IsHigh(pinNumber), ToggleNanoseconds);

    protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
        throw NoInputs();

    protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
        throw NoInputs();

    protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => throw NoInputs();

    private static NotSupportedException NoInputs() => new("The reference board has no input pins.");

    private bool IsHigh(int pin) => (_levels & (1L << pin)) != 0;

    private void Drive(int pin, bool high, int nanoseconds)
    {
        bool changes = high != IsHigh(pin);
        _levels ^= changes ? 1L << pin : 0;
        _enclosure.Clock.Nanoseconds += nanoseconds;
        if (AddressBitOfPin[pin] != 0)
        {
            Address ^= changes ? AddressBitOfPin[pin] : 0;
            _enclosure.Bus.OtherNanoseconds += nanoseconds;
        }
        else if (pin == ReferenceBoard.ChipPower)
        {
            _enclosure.SwitchChipPower(high);
        }
        else if (pin == ReferenceBoard.WatchdogKick && changes)
        {
            var gap = TimeSpan.FromMicroseconds((_enclosure.Clock.Nanoseconds - _kickedAt) / 1000);
            LongestWatchdogGap = gap > LongestWatchdogGap ? gap : LongestWatchdogGap;
            _kickedAt = _enclosure.Clock.Nanoseconds;
        }
    }
}
