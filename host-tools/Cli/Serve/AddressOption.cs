using System.CommandLine;
using System.Globalization;
using System.Net;

namespace XorPod.Cli.Serve;

/// <summary>Where one of the servers listens: on loopback, unless an address comes before the port.</summary>
internal sealed class AddressOption : Option<string>
{
    private readonly int _defaultPort;
    private readonly string _exposed;

    /// <param name="name">The option's name.</param>
    /// <param name="purpose">The start of its help.</param>
    /// <param name="defaultPort">The port if the option stands alone.</param>
    /// <param name="exposed">What anyone who reaches the port can do.</param>
    public AddressOption(string name, string purpose, int defaultPort, string exposed)
        : base(name)
    {
        _defaultPort = defaultPort;
        _exposed = exposed;
        Description = $"{purpose} The default is 127.0.0.1:{defaultPort}.";
        HelpName = "[ADDRESS:]PORT";
        Arity = ArgumentArity.ZeroOrOne;
    }

    /// <returns>Null if the option was not given.</returns>
    public IPEndPoint? AddressIn(ParseResult parsed) =>
        parsed.GetResult(this) is null ? null : Parse(parsed.GetValue(this) ?? $"{_defaultPort}");

    public string? WarningFor(IPEndPoint address) => IPAddress.IsLoopback(address.Address)
        ? null
        : $"Warning: {Name} does not authenticate or encrypt. Anyone who can reach {address} can {_exposed}.";

    internal IPEndPoint Parse(string text)
    {
        int colon = text.LastIndexOf(':');
        IPAddress? address = (colon < 0 ? "localhost" : text[..colon]) switch
        {
            "localhost" => IPAddress.Loopback,
            ['[', .. var inner, ']'] => IPAddress.TryParse(inner, out IPAddress? six) ? six : null,

            // The parser also takes "0" and "127.1", which are more likely slips than wishes.
            var dotted => dotted.Count('.') == 3 && IPAddress.TryParse(dotted, out IPAddress? four) ? four : null,
        };
        return address is not null
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port)
            ? new IPEndPoint(address, port)
            : throw new FormatException(
                $"{Name} takes a port up to 65535, or an IP address and a port, not '{text}'. "
                    + $"Write it like {_defaultPort}, 0.0.0.0:{_defaultPort} or [::1]:{_defaultPort}.");
    }
}
