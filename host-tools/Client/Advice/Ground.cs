namespace XorPod.Client.Advice;

/// <summary>One reason for a decision.</summary>
internal sealed record Ground(AdviceDriver Input, string Text)
{
    /// <summary>Set where it takes a search to say what would change the decision.</summary>
    public Remedies? Remedies { get; init; }

    public string Describe() => Text + Remedies?.Describe();
}
