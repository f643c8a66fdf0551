using System.Device.Gpio;
using System.Device.Spi;
using XorPod.Simulator;
using XorPod.Simulator.Faults;
using XorPod.Simulator.Machine;

namespace XorPod.Board.Tests;

/// <summary>The chips and the ESP32, driven opcode by opcode with no driver. A script is transfers in hex, and "wait".</summary>
public class HardwareRuleTests
{
    private const string Unprotect = "1FA000 ";

    [Theory]
    [InlineData("nor", "0200000055", "without write enable")]
    [InlineData("nor", "06 0200000055 wait 0200000155", "without write enable")]
    [InlineData("nor", "20000000", "without write enable")]
    [InlineData("nor", "06 020000000F wait 06 02000000F0", "not erased")]
    [InlineData("nor", "06 020000FF1122", "wraps around its page")]
    [InlineData("nor", "06 20000000 0300000000", "to a busy chip")]
    [InlineData("nor", "06 0200000055 06 0200010055", "to a busy chip")]
    [InlineData("nor", "B9 0300000000", "deep power-down")]
    [InlineData("nor", "B9 AB 0300000000", "deep power-down")]
    [InlineData("nor", "06 011C wait 06 0200000055", "protected block")]
    [InlineData("nor", "0310000000", "beyond the chip")]
    [InlineData("nor", "06 2000000000", "4 address bytes")]
    [InlineData("nor", "06 120000000055", "does not have")]
    [InlineData("mx25l12833f", "3500", "QPI")]
    [InlineData("pcm", "06 2200003F1122", "wraps around its page")]
    [InlineData("pcm", "06 020000000F wait 06 02000000F0", "not erased")]
    [InlineData("fram", "0200000055", "without write enable")]
    [InlineData("nand", "06 02000055 10000000", "protected block")]
    [InlineData("nand", Unprotect + "10000000", "without write enable")]
    [InlineData("nand", Unprotect + "06 02000055 13000000 wait 10000000", "without write enable")]
    [InlineData("nand", Unprotect + "06 02000055 10000002 wait 06 02000055 10000001", "out of order")]
    [InlineData("nand", Unprotect + "06 02000055 10000002 wait 06 02000055 10000002", "programmed again")]
    [InlineData("nand", Unprotect + "1FB058 06 02000055 10000002", "one-time programmable")]
    [InlineData("nand", "13000000 0300000000", "to a busy chip")]
    [InlineData("nand", "1300FFFF", "beyond the chip")]
    public void Breaking_a_chips_rule_fails_loudly_at_that_command(string part, string script, string rule)
    {
        var enclosure = SimulatedEnclosure.Of(1, 1 << 20, part);
        Action<string> send = Sender(enclosure, out _);
        string[] words = script.Split(' ');
        Array.ForEach(words[..^1], send);

        Assert.Contains(rule, Assert.Throws<BrokenRuleException>(() => send(words[^1])).Message);
    }

    [Theory]
    [InlineData("nor", "0200000055 wait 0300000000", "FF")]
    [InlineData("nor", "06 020000003C wait 06 020000000F wait 0300000000", "0C")]
    [InlineData("nor", "06 020000FF1122 wait 0300000000", "22")]
    [InlineData("nor", "06 0200000055 0500", "03")]
    [InlineData("nor", "06 0200000055 wait 0500", "00")]
    [InlineData("nor", "06 0200000055 06 0200000100 wait 030000000000", "55FF")]
    [InlineData("nor", "06 02000FFF55 wait 06 0200100066 wait 06 20000123 wait 03000FFF0000", "FF66")]
    [InlineData("nor", "06 011C wait 06 0200000055 wait 0300000000", "FF")]
    [InlineData("pcm", "06 220000000F wait 06 22000000F0 wait 0300000000", "F0")]
    [InlineData("mram", "9F000000", "FFFFFF")]
    [InlineData("mram", "06 020000FF1122 030000FF0000", "1122")]
    [InlineData("w25n01gv", Unprotect + "06 0200001122 10000000 wait 13000000 wait 0300010000", "22")]
    [InlineData("w25n01gv-it", Unprotect + "06 0200001122 10000000 wait 13000000 wait 0300010000", "11")]
    public void With_the_rules_off_a_chip_does_what_a_real_one_would(string part, string script, string lastBytes)
    {
        var enclosure = SimulatedEnclosure.Of(1, 1 << 20, part);
        enclosure.EnforcesChipRules = false;

        Array.ForEach(script.Split(' '), Sender(enclosure, out List<byte> received));

        Assert.EndsWith(lastBytes, Convert.ToHexString([.. received]));
    }

    [Fact]
    public void A_write_just_after_power_up_fails_loudly()
    {
        var enclosure = SimulatedEnclosure.Of(1, 1 << 20);
        Action<string> send = Sender(enclosure, out _);
        enclosure.SwitchChipPower(false);
        enclosure.SwitchChipPower(true);
        send("06");

        Assert.Contains("within 5 ms", Assert.Throws<BrokenRuleException>(() => send("0200000055")).Message);
    }

    [Fact]
    public void Erasing_a_block_that_its_maker_marked_bad_fails_loudly()
    {
        var enclosure = SimulatedEnclosure.Of(1, 1 << 20, "nand");
        enclosure.MarkFactoryBad(0, 1);
        var work = new ChipWork(enclosure.Boot());

        Assert.Contains("marked bad",
            Assert.Throws<BrokenRuleException>(() => work.Erase(work.Part.EraseBytes, work.Part.EraseBytes)).Message);
    }

    [Fact]
    public void Breaking_a_limit_of_the_esp32_fails_loudly()
    {
        SimulatedMachine machine = SimulatedEnclosure.Of(1, 1 << 20).StartMachine();
        SpiDevice Open(int hertz = 1_000_000, int bus = ReferenceBoard.SpiBus, SpiMode mode = SpiMode.Mode0) =>
            machine.OpenSpi(new SpiConnectionSettings(bus, ReferenceBoard.DecoderEnable) { ClockFrequency = hertz, Mode = mode });
        static void Breaks(string rule, Action act) => Assert.Contains(rule, Assert.Throws<BrokenRuleException>(act).Message);

        Breaks("40 MHz", () => Open(hertz: 40_000_001));
        Breaks("78,125", () => Open(hertz: 78_124));
        Breaks("that SPI bus", () => Open(bus: 2));
        Breaks("mode 0 or 3", () => Open(mode: SpiMode.Mode1));
        Breaks("GPIO 8", () => machine.Gpio.OpenPin(8, PinMode.Output));
        SpiDevice spi = Open();
        spi.Write(new byte[16_384]);
        Breaks("16,384", () => spi.Write(new byte[16_385]));
        Breaks("different lengths", () => spi.TransferFullDuplex(new byte[8], new byte[4]));
        Breaks("second SPI device", () => Open());
        spi.Dispose();
        Breaks("closed", () => spi.Write([6]));
    }

    [Fact]
    public void Offsets_beyond_16_bits_and_an_empty_checksum_fail_loudly()
    {
        SimulatedBoard board = SimulatedEnclosure.Of(1, 1 << 20).Boot();

        Assert.Equal(0xCBF43926, board.Checksum.Crc32("123456789"u8.ToArray(), 0, 9));
        Assert.Throws<ArgumentOutOfRangeException>(() => board.Checksum.Crc32(new byte[40_000], 32_768, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => board.Checksum.Crc32(new byte[4], 0, 0));
    }

    private static Action<string> Sender(SimulatedEnclosure enclosure, out List<byte> received)
    {
        SimulatedMachine machine = enclosure.StartMachine();
        var bus = new SocketBus(machine, 20_000_000);
        List<byte> all = received = [];
        return word =>
        {
            if (word == "wait")
            {
                machine.Wait(1_000_000);
                return;
            }

            byte[] answer = new byte[word.Length / 2];
            bus.Exchange(0, Convert.FromHexString(word), answer, answer.Length);
            all.AddRange(answer);
        };
    }
}
