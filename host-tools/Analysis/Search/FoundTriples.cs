namespace XorPod.Analysis.Search;

/// <summary>The data devices of a flat layout, with the two figures of <see cref="TripleSystem"/> that rank it.</summary>
internal sealed record FoundTriples(Triple[] Triples, int FatalFours, int Crowding)
{
    public bool IsWorseThan(int fatalFours, int crowding) => fatalFours < FatalFours || (fatalFours == FatalFours && crowding < Crowding);
}
