namespace XorPod.Core.Chips.Drivers;

/// <summary>The commands that SPI memories share.</summary>
internal static class Opcode
{
    public const int WriteStatus = 0x01;
    public const int Program = 0x02;
    public const int Read = 0x03;
    public const int WriteDisable = 0x04;
    public const int ReadStatus = 0x05;
    public const int WriteEnable = 0x06;
    public const int GetFeature = 0x0F;
    public const int Erase4KiB = 0x20;
    public const int ReadSfdp = 0x5A;
    public const int EnableReset = 0x66;
    public const int Reset = 0x99;
    public const int ReadId = 0x9F;
    public const int Wake = 0xAB;
    public const int PowerDown = 0xB9;
    public const int EraseBlock = 0xD8;
    public const int ResetNand = 0xFF;
}
