using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Search;

/// <param name="Spec">The adjustable layout.</param>
/// <param name="Letters">The colour of each edge device, from 'a'.</param>
/// <param name="FatalFours">Its fatal sets of four failures at tolerance 3.</param>
internal sealed record FoundColouring(LayoutSpec Spec, string Letters, int FatalFours);
