using System.CommandLine;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Layouts;

internal static class LayoutCommand
{
    public static Command Create(Terminal terminal) =>
        new ExampleCommand("layout", "Show a layout, or search for a better one.", "xorpod layout show tuned:3")
        {
            ShowCommand.Create(terminal),
            SearchCommand.Create(terminal),
        };
}
