namespace XorPod.Cli.Demo;

/// <summary>Prints numbered steps as they happen, and keeps them for the JSON document.</summary>
internal sealed class Narration(Action<string> print)
{
    public List<Step> Steps { get; } = [];

    public void Begin(string title)
    {
        Steps.Add(new Step(title, []));
        print($"{(Steps.Count > 1 ? "\n" : "")}{Steps.Count}. {title}");
    }

    public void Say(string line)
    {
        Steps[^1].Lines.Add(line);
        print($"   {line}");
    }

    internal sealed record Step(string Title, List<string> Lines);
}
