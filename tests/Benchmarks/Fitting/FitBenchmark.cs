using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json;

namespace XorPod.Benchmarks.Fitting;

/// <summary>
/// Runs the whole tool in this process, and counts CPU time, which other work on the machine disturbs less than the clock.
/// </summary>
internal sealed class FitBenchmark : IBenchmark
{
    private const string Lives = "--time hours --event failed";

    public string Name => "fit";

    public string Description => "Reading and fitting a hundred thousand rows and a million";

    public void Run(string[] arguments)
    {
        Measure("Lives with a covariate", $"fit @ {Lives} --covariates batch", Csv("hours,failed,batch", Life));
        Measure("The same as .xlsx", $"fit @ {Lives} --covariates batch", Workbook("hours,failed,batch", Life));
        Measure("Two modes", $"fit @ {Lives} --modes 2", Csv("hours,failed,batch", Life));
        Measure("Late entry and intervals", "fit @ --time hours --failed-by by --entry from", Csv("from,hours,by", Inspection));
        Measure("Snapshots, 100 of a device", $"fit @ {Lives} --id serial", Csv("serial,hours,failed", Snapshot));
        Measure("A trace with repairs", "analyze lifetime raid:10x8+2 --trace @", Csv("trace,device,hours,replaced", Failure));
    }

    private static double Weibull(Random random, double shape, double scale) =>
        scale * Math.Pow(-Math.Log(1 - random.NextDouble()), 1 / shape);

    private static string Life(int row, Random random)
    {
        double life = Math.Min(Weibull(random, 0.6, 4e5), Weibull(random, 4, 4e4));
        return $"{Math.Min(life, 43830) + 0.001:0.000},{(life < 43830 ? 1 : 0)},{row % 3}";
    }

    private static string Inspection(int row, Random random)
    {
        int entry = random.Next(20_000);
        double weeks = Math.Floor((Math.Sqrt(((double)entry * entry) + Math.Pow(Weibull(random, 2, 4e4), 2)) - entry) / 168);
        return weeks < 100 ? $"{entry},{entry + (168 * weeks)},{entry + (168 * (weeks + 1))}" : $"{entry},{entry + 16800},";
    }

    private static string Snapshot(int row, Random random) =>
        $"S{row / 100},{(row / 100 * 7919 % 30_000) + (24 * (row % 100))},{(random.NextDouble() < 0.002 ? 1 : 0)}";

    private static string Failure(int row, Random random) =>
        $"{row / 100},{random.Next(100)},{row % 100 * 400},{(row % 100 * 400) + random.Next(500)}";

    private static IEnumerable<string> Lines(string headings, Func<int, Random, string> line, int rows)
    {
        var random = new Random(1);
        return Enumerable.Range(0, rows).Select(row => line(row, random)).Prepend(headings);
    }

    private static Action<string, int> Csv(string headings, Func<int, Random, string> line) =>
        (path, rows) => File.WriteAllLines(path, Lines(headings, line, rows));

    private static Action<string, int> Workbook(string headings, Func<int, Random, string> line) => (path, rows) =>
    {
        const string Schemas = "http://schemas.openxmlformats.org";
        const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        using var zip = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        void Add(string name, params IEnumerable<string> texts)
        {
            using var part = new StreamWriter(zip.CreateEntry(name, CompressionLevel.Fastest).Open());
            foreach (string text in texts)
            {
                part.Write(text);
            }
        }

        static string Cell(string text) => char.IsDigit(text[0]) ? $"<c><v>{text}</v></c>" : $"<c t='inlineStr'><is><t>{text}</t></is></c>";
        Add(
            "xl/workbook.xml",
            $"<workbook {Main} xmlns:r='{Schemas}/officeDocument/2006/relationships'>",
            "<sheets><sheet name='S' sheetId='1' r:id='a'/></sheets></workbook>");
        Add(
            "xl/_rels/workbook.xml.rels",
            $"<Relationships xmlns='{Schemas}/package/2006/relationships'><Relationship Id='a' Target='s.xml'/></Relationships>");
        Add("xl/s.xml", Lines(headings, line, rows).Select(text => $"<row>{string.Concat(text.Split(',').Select(Cell))}</row>")
            .Prepend($"<worksheet {Main}><sheetData>")
            .Append("</sheetData></worksheet>"));
    };

    private static void Measure(string name, string command, Action<string, int> write)
    {
        string path = Path.GetTempFileName();
        try
        {
            // The first run pays for compiling the code.
            double[] seconds = [.. ((int[])[100_000, 100_000, 1_000_000]).Select(rows =>
            {
                write(path, rows);
                return Seconds([.. command.Split(' ').Select(word => word == "@" ? path : word), "--json"]);
            })];
            Console.WriteLine(
                $"{name,-28}{seconds[1],6:0.00} s for 100,000 rows,{seconds[2],6:0.0} s for a million: "
                    + $"{seconds[2] / seconds[1]:0.0} times");
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static double Seconds(string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var terminal = new Cli.Shell.Terminal { BinaryInput = Stream.Null, BinaryOutput = Stream.Null, Output = output, Error = error };
        GC.Collect();
        TimeSpan before = Process.GetCurrentProcess().TotalProcessorTime;
        int exitCode = Cli.XorPodCommand.Run(arguments, terminal);
        TimeSpan spent = Process.GetCurrentProcess().TotalProcessorTime - before;
        return exitCode == 0 && JsonDocument.Parse(output.ToString()).RootElement.TryGetProperty("warnings", out _)
            ? spent.TotalSeconds
            : throw new InvalidOperationException(error.ToString());
    }
}
