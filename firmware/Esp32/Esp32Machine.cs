using System;
using System.Device.Gpio;
using System.Device.Spi;
using System.Threading;
using nanoFramework.Hardware.Esp32;
using nanoFramework.Runtime.Native;
using XorPod.Board;

namespace XorPod.Esp32;

/// <summary>The ESP32, with its SPI bus and the host's serial port on the reference board's pins.</summary>
internal sealed class Esp32Machine : IMachine
{
    private const int TickMilliseconds = 10;
    private const int TickMicroseconds = TickMilliseconds * 1000;

    public Esp32Machine()
    {
        Configuration.SetPinFunction(ReferenceBoard.SpiClock, DeviceFunction.SPI1_CLOCK);
        Configuration.SetPinFunction(ReferenceBoard.SpiMosi, DeviceFunction.SPI1_MOSI);
        Configuration.SetPinFunction(ReferenceBoard.SpiMiso, DeviceFunction.SPI1_MISO);
        Configuration.SetPinFunction(ReferenceBoard.HostTx, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(ReferenceBoard.HostRx, DeviceFunction.COM2_RX);
    }

    public GpioController Gpio { get; } = new();

    public int FreeHeapBytes => (int)nanoFramework.Runtime.Native.GC.Run(compactHeap: false);

    public int Entropy { get; } = new Random().Next();

    public long NowMicroseconds => (long)HighResTimer.GetCurrent();

    public SpiDevice OpenSpi(SpiConnectionSettings settings) => SpiDevice.Create(settings);

    // Sleeping moves in ticks of the scheduler, and a page program takes a tenth of one.
    public void Wait(int microseconds)
    {
        ulong end = HighResTimer.GetCurrent() + (ulong)microseconds;
        if (microseconds >= 2 * TickMicroseconds)
        {
            Thread.Sleep((microseconds - TickMicroseconds) / 1000);
        }

        while (HighResTimer.GetCurrent() < end)
        {
        }
    }

    public void Sleep() => Thread.Sleep(TickMilliseconds);

    public void Restart() => Power.RebootDevice();
}
