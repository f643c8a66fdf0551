using XorPod.Benchmarks;

IBenchmark[] benchmarks = [.. typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name)];

if (benchmarks.FirstOrDefault(benchmark => benchmark.Name == args.FirstOrDefault()) is { } chosen)
{
    chosen.Run(args[1..]);
    return 0;
}

Console.WriteLine("Usage: dotnet run --project tests/Benchmarks -- NAME");
foreach (IBenchmark benchmark in benchmarks)
{
    Console.WriteLine($"  {benchmark.Name,-16}{benchmark.Description}");
}

return 2;
