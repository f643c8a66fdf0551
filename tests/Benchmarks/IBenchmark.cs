namespace XorPod.Benchmarks;

/// <summary>A subcommand. The program finds every class that implements this.</summary>
internal interface IBenchmark
{
    string Name { get; }

    string Description { get; }

    /// <summary>Prints its figures, and throws if the work that it measured went wrong.</summary>
    void Run(string[] arguments);
}
