using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Options;

/// <summary>Refusals that name the option at fault.</summary>
internal static class OptionChecks
{
    /// <summary>Reads an option's value, and names the option if that fails.</summary>
    public static T Reading<T>(this Option option, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is FormatException or ArgumentException)
        {
            throw new CommandException(ExitCode.BadUsage, $"{option.Name}: {error.Message}");
        }
    }

    public static long ReadingSize(this Option option, string text) =>
        option.Reading(() =>
            Units.ParseBytes(text) is > 0 and long bytes ? bytes : throw new FormatException("The size must be above zero."));

    /// <summary>Refuses the first of these options that the user gave.</summary>
    /// <param name="reason">What follows the option's name in the sentence.</param>
    public static void Refuse(this ParseResult parsed, string reason, params Option[] options)
    {
        if (Array.Find(options, option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new CommandException(ExitCode.BadUsage, $"{given.Name} {reason}.");
        }
    }
}
