using System.Device.Gpio;
using System.Device.Spi;
using XorPod.Core.Platform;

namespace XorPod.Board;

/// <summary>The microcontroller: all that differs between an ESP32 and the simulator.</summary>
public interface IMachine : IClock
{
    /// <summary>The pins, none of them open yet.</summary>
    GpioController Gpio { get; }

    /// <summary>Collects garbage, and gives the managed heap that is then free.</summary>
    int FreeHeapBytes { get; }

    /// <summary>A number that differs from one boot to the next, and between controllers.</summary>
    int Entropy { get; }

    /// <summary>Opens the SPI bus on the pins of the wiring.</summary>
    SpiDevice OpenSpi(SpiConnectionSettings settings);

    /// <summary>Gives up the processor for about one tick of the scheduler.</summary>
    void Sleep();

    /// <summary>Restarts the processor. Its pins stay as they are.</summary>
    void Restart();
}
