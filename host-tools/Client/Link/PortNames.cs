namespace XorPod.Client.Link;

/// <summary>
/// macOS has two names for each serial port. A blocking open of <c>/dev/tty.NAME</c> waits for a modem's carrier, which a
/// USB-UART cable never gives; one of <c>/dev/cu.NAME</c> does not. No other system has such pairs.
/// </summary>
internal static class PortNames
{
    private const string DialInPrefix = "tty.";
    private const string CallOutPrefix = "cu.";

    /// <summary>The name under which the port opens at once.</summary>
    public static string CallOut(string name)
    {
        string file = Path.GetFileName(name);
        if (!file.StartsWith(DialInPrefix, StringComparison.Ordinal))
        {
            return name;
        }

        string twin = name[..^file.Length] + CallOutPrefix + file[DialInPrefix.Length..];
        return File.Exists(twin) ? twin : name;
    }
}
