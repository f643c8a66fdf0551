namespace XorPod.Client.Formatting;

/// <summary>A chip that becomes neither a member nor a spare.</summary>
/// <param name="Socket">Its socket.</param>
/// <param name="Reason">Why, as a clause such as "burn-in found it bad".</param>
public sealed record LeftOutChip(int Socket, string Reason);
