namespace XorPod.Core.Protocol;

/// <summary>Carries out requests. Each reaches it once and in order, though a query may come again.</summary>
internal interface IRequestHandler
{
    /// <summary>Reads the request's fields, checks <see cref="MessageReader.IsShort"/>, and only then acts.</summary>
    /// <returns><see cref="Outcome.UnknownOperation"/>, with nothing read or written, for another handler's request.</returns>
    Outcome Handle(Operation operation, MessageReader request, MessageWriter reply);
}
