using System.Device.Gpio;
using System.Device.Spi;
using XorPod.Core.Chips;
#if NANOFRAMEWORK_1_0
using Bytes = System.SpanByte;
#else
using Bytes = System.Span<byte>;
#endif

namespace XorPod.Board;

/// <summary>The SPI bus, the address lines of its decoders, and the chips' power.</summary>
internal sealed class SocketBus : IChipBus
{
    // NOR parts refuse writes for 5 ms after power-up, and the rail needs time to rise and to drain.
    private const int PowerUpMicroseconds = 20_000;
    private const int PowerOffMicroseconds = 100_000;

    private readonly IMachine _machine;
    private readonly GpioPin[] _addressLines;
    private readonly GpioPin _power;
    private SpiDevice _spi;
    private int _selected;

    public SocketBus(IMachine machine, int clockHertz)
    {
        _machine = machine;
        int[] pins = ReferenceBoard.AddressPins();
        _addressLines = new GpioPin[pins.Length];
        for (int line = 0; line < pins.Length; line++)
        {
            _addressLines[line] = machine.Gpio.OpenPin(pins[line], PinMode.Output);
            _addressLines[line].Write(PinValue.Low);
        }

        _power = machine.Gpio.OpenPin(ReferenceBoard.ChipPower, PinMode.Output);
        PowerUp();
        _spi = Open(clockHertz);
    }

    public int ClockHertz { get; private set; }

    public void Send(int socket, byte[] sent, int count)
    {
        if (socket != _selected)
        {
            Select(socket);
        }

        _spi.Write(new Bytes(sent, 0, count));
    }

    public void Exchange(int socket, byte[] sent, byte[] received, int count)
    {
        if (socket != _selected)
        {
            Select(socket);
        }

        _spi.TransferFullDuplex(new Bytes(sent, 0, count), new Bytes(received, 0, count));
    }

    /// <summary>The ESP32 keeps the first clock that it was given until every device on the bus is closed.</summary>
    public void SetClock(int hertz)
    {
        _spi.Dispose();
        _spi = Open(hertz);
    }

    public void CyclePower()
    {
        _power.Write(PinValue.Low);
        _machine.Wait(PowerOffMicroseconds);
        PowerUp();
    }

    private void PowerUp()
    {
        _power.Write(PinValue.High);
        _machine.Wait(PowerUpMicroseconds);
    }

    private SpiDevice Open(int hertz)
    {
        ClockHertz = hertz;
        return _machine.OpenSpi(new SpiConnectionSettings(ReferenceBoard.SpiBus, ReferenceBoard.DecoderEnable)
        {
            ClockFrequency = hertz,
            Mode = SpiMode.Mode0,
        });
    }

    // On nanoFramework, Toggle is some twenty times faster than Write.
    private void Select(int socket)
    {
        int changed = socket ^ _selected;
        _selected = socket;
        for (int line = 0; changed != 0; line++, changed >>= 1)
        {
            if ((changed & 1) != 0)
            {
                _addressLines[line].Toggle();
            }
        }
    }
}
