using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Layouts;

internal static class LayoutCommand
{
    public static Command Create(Terminal terminal) =>
        new ExampleCommand("layout", "Shows a layout, or searches for a better one.", "xorpod layout show tuned:3")
        {
            ShowCommand.Create(terminal),
            SearchCommand.Create(terminal),
        };
}
