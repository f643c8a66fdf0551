using XorPod.Client.SelfTest;
using XorPod.Core;
using XorPod.Simulator;
using XorPod.Simulator.Machine;

namespace XorPod.Board.Tests;

/// <summary>Boards that are not the reference board.</summary>
public class WiringTests
{
    [Fact]
    public void The_settings_that_get_flashed_are_not_refused() => Assert.Null(Esp32.Settings.Create().Refusal);

    [Theory]
    [InlineData(nameof(BoardKind.SelectPins), "nor")]
    [InlineData(nameof(BoardKind.SelectPins), "w25n01gv")]
    [InlineData(nameof(BoardKind.SelectPins), "fram")]
    [InlineData(nameof(BoardKind.Breadboard), "nor")]
    public void An_array_is_made_loses_chips_and_is_rebuilt(string kind, string part)
    {
        using Bench bench = new Bench(Bench.Board(Enum.Parse<BoardKind>(kind), part: part)).Filled();
        bench.Enclosure.Replace(0);
        bench.Enclosure.Replace(9);
        bench.Host.Rebuild();
        bench.Controller.RunUntilIdle();
        Array.ForEach([1, 2, 3], bench.Enclosure.Kill);
        bench.Enclosure.CutPower();

        bench.AssertDataIsWhole();
        Assert.Equal(3, bench.Host.GetStatus().MissingMembers);
    }

    [Fact]
    public void Chips_move_between_boards_of_either_wiring()
    {
        using Bench first = new Bench().Filled();
        SimulatedEnclosure other = Bench.Board(BoardKind.SelectPins);
        Enumerable.Range(0, Bench.Members).ToList().ForEach(socket => other.Insert(socket, first.Enclosure.Remove(socket)));

        using var second = new Bench(other);

        second.AssertDataIsWhole();
    }

    [Fact]
    public void A_crash_in_the_middle_of_a_transfer_leaves_no_chip_selected()
    {
        using Bench bench = new Bench(Bench.Board(BoardKind.SelectPins)).Filled();
        bench.Controller.RidesOutCrashes = true;
        bench.CrashAtNextOperation();

        bench.Host.Write(1 << 18, ChipWork.Pattern(64 << 10));
        bench.Host.Flush();

        Assert.Contains(bench.Host.GetEvents(), entry => entry.Kind == Core.Health.EventKind.Crash);
        bench.AssertDataIsWhole();
    }

    [Theory]
    [InlineData(2, 4)]
    [InlineData(4, 16)]
    public void Decoders_work_on_any_free_pins(int addressLines, int sockets)
    {
        SimulatedEnclosure enclosure = Bench.Chips(count: 3);
        enclosure.Pinout = new BoardWiring
        {
            Selection = new DecoderTree(8, ((int[])[42, 41, 40, 39])[..addressLines]),
            SpiClock = 4,
            SpiMosi = 5,
            SpiMiso = 6,
            ChipPower = 47,
            StatusLed = BoardWiring.NoPin,
            WatchdogKick = 48,
        };

        using var bench = new Bench(enclosure, new BoardSettings { Wiring = enclosure.Pinout });

        Assert.Equal(sockets, bench.Host.GetSockets().Count);
        Assert.Equal(3, bench.Host.GetSockets().Count(socket => socket.State == SocketState.Blank));
        Assert.All(SelfTester.Run(bench.Host).Checks, check => Assert.True(check is { Passed: true, Skipped: false }, check.Detail));
        bench.AssertWatchdogWasFed();
    }

    [Theory]
    [InlineData("ESP32_S3_OCTAL", new[] { 8, 21, 38, 39, 40, 41, 42, 47, 48 })]
    [InlineData("A_RUNTIME_OF_ONES_OWN", new[] { 8, 21, 38, 39, 40, 41, 42, 47, 48 })]
    [InlineData("ESP32_S3_QUAD", new[] { 8, 21, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 47, 48 })]
    public void Of_the_pins_that_the_reference_board_leaves_only_the_free_ones_are_taken(string runtime, int[] free) =>
        Assert.Equal(free, Enumerable.Range(0, 70).Where(pin =>
            new BoardSettings { Runtime = runtime, Wiring = { ChipPower = pin } }.Refusal is null));

    [Theory]
    [InlineData("ESP32_REV0", new[] { 4, 5, 13, 14, 15, 16, 17, 21, 22, 25, 26, 27, 32 })]
    [InlineData("ESP32_PSRAM_REV3", new[] { 4, 5, 13, 14, 15, 21, 22, 25, 26, 27, 32 })]
    public void The_original_esp32_has_other_free_pins(string runtime, int[] free)
    {
        static BoardWiring WiringWith(int selectPin) => new()
        {
            Selection = new SelectPins(selectPin),
            SpiClock = 18,
            SpiMosi = 23,
            SpiMiso = 19,
            HostTx = 33,
            HostRx = 34,
            ChipPower = BoardWiring.NoPin,
            StatusLed = BoardWiring.NoPin,
            WatchdogKick = BoardWiring.NoPin,
        };

        Assert.Equal(free, Enumerable.Range(-2, 70).Where(pin =>
            new BoardSettings { Runtime = runtime, Wiring = WiringWith(pin) }.Refusal is null));
        var defaults = new BoardSettings { Runtime = runtime };
        Assert.Contains("HostTx is GPIO 1", Assert.Throws<ArgumentException>(defaults.CheckHostPins).Message);
    }

    [Fact]
    public void A_refusal_names_the_setting_the_pin_and_its_use()
    {
        static void Refuses(string words, BoardWiring wiring, int sockets = 0) =>
            Assert.Contains(words, new BoardSettings { Wiring = wiring, Sockets = sockets }.Refusal);

        Refuses("SpiMosi is GPIO 27, which the ESP32-S3 keeps for its flash", new() { SpiMosi = 27 });
        Refuses("StatusLed is GPIO 0, which the ESP32-S3 reads at reset", new() { StatusLed = 0 });
        Refuses("socket 1 is GPIO 19, which the ESP32-S3 keeps for USB", new() { Selection = new SelectPins(4, 19) });
        Refuses("socket 2 is GPIO 12, which the settings already use", new() { Selection = new SelectPins(4, 5, 12) });
        Refuses("A0 is GPIO 35, which the ESP32-S3 keeps for its octal PSRAM", new() { Selection = new DecoderTree(10, 35) });
        Refuses("SpiClock is GPIO -1, which does not exist", new() { SpiClock = BoardWiring.NoPin });
        Refuses("a pin for each chip", new() { Selection = new SelectPins() });
        Refuses("1 to 8 address pins", new() { Selection = new DecoderTree(10, 4, 5, 6, 7, 8, 15, 16, 17, 18) });
        Refuses("needs an enable pin", new() { Selection = new DecoderTree(BoardWiring.NoPin, 4) });
        Refuses("Sockets is 3, but the pins reach only 2", new() { Selection = new SelectPins(4, 5) }, sockets: 3);
    }

    [Fact]
    public void With_refused_pins_the_firmware_touches_none_and_tells_the_host()
    {
        using var bench = new Bench(settings: new BoardSettings { Wiring = { StatusLed = 30 } });
        bench.Idle(15);

        Assert.Contains("StatusLed is GPIO 30", bench.Host.GetSockets().Single().Refusal);
        SelfTestCheck failed = Assert.Single(SelfTester.Run(bench.Host).Checks, check => !check.Passed);
        Assert.Equal("pins", failed.Name);
        Assert.Contains("StatusLed is GPIO 30", failed.Detail);
        Assert.Equal((0, false, 1), (bench.Enclosure.Bus.Transfers, bench.Enclosure.IsPowered, bench.Controller.Boots));
    }
}
