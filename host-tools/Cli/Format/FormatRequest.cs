using XorPod.Analysis.Layouts;

namespace XorPod.Cli.Format;

/// <summary>What the user asked of a format. Whatever is null is for the planner to choose.</summary>
internal sealed record FormatRequest(LayoutSpec? Layout = null, int? Tolerance = null, int? Spares = null, string? Placement = null, int SizeBlocks = 0, int? Seed = null);
