using System.Device.Gpio;
using System.Device.Spi;
using XorPod.Board;
using XorPod.Simulator.Faults;

namespace XorPod.Simulator.Machine;

/// <summary>The ESP32 from one boot until its reset or the next power cut.</summary>
internal sealed class SimulatedMachine : IMachine
{
    public const long TickNanoseconds = 10_000_000;

    private readonly SimulatedEnclosure _enclosure;
    private readonly long _bootedAt;

    public SimulatedMachine(SimulatedEnclosure enclosure, int entropy)
    {
        _enclosure = enclosure;
        _bootedAt = enclosure.Clock.Nanoseconds;
        Entropy = entropy;
        Pins = new SimulatedPins(enclosure);
        Gpio = new GpioController(Pins);
    }

    public SimulatedPins Pins { get; }

    public GpioController Gpio { get; }

    public int FreeHeapBytes => _enclosure.HeapBytes;

    public int Entropy { get; }

    public bool IsStopped { get; private set; }

    public bool SpiIsOpen { get; set; }

    /// <summary>How often the firmware has found nothing to do.</summary>
    public long Sleeps { get; private set; }

    public long NowMicroseconds => (_enclosure.Clock.Nanoseconds - _bootedAt) / 1000;

    public void Wait(int microseconds)
    {
        ThrowIfStopped();
        _enclosure.Clock.Nanoseconds += 1000L * Math.Max(0, microseconds);
    }

    public void Sleep()
    {
        Sleeps++;
        Wait((int)(TickNanoseconds / 1000));
    }

    public SpiDevice OpenSpi(SpiConnectionSettings settings) => SpiIsOpen
        ? throw new BrokenRuleException("a second SPI device keeps the clock of the first")
        : new SimulatedSpi(this, _enclosure, settings);

    public void Restart() => IsStopped = true;

    public void ThrowIfStopped()
    {
        if (IsStopped)
        {
            throw new PowerCutException();
        }
    }
}
