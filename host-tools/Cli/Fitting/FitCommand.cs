using System.CommandLine;
using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;
using XorPod.Cli.Options;
using XorPod.Cli.Reports;
using XorPod.Cli.Shell;
using XorPod.Client.Text;

namespace XorPod.Cli.Fitting;

internal sealed class FitCommand(Terminal terminal)
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "A CSV file of lifetimes, or burn-in reports (JSON).",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly LifeColumnOptions _columns = new();
    private readonly NumberOption<double> _shape = new("--shape", "A shape known from elsewhere, in place of an estimate.", 0.01, 100);
    private readonly Option<double> _confidence = ConfidenceOption.Create("Confidence of the intervals and bounds.");
    private readonly OutputFileOption _save = new("--save", "FILE.json", "Also save the model, for advise and analyze lifetime.");
    private readonly OutputFileOption _report = OutputFileOption.Report();

    public static Command Create(Terminal terminal) => new FitCommand(terminal).Build();

    private ExampleCommand Build()
    {
        var command = new ExampleCommand(
            "fit",
            "Fits a Weibull failure model to lifetimes.",
            "xorpod fit fleet.csv --time hours --event failed --covariates batch --save model.json")
        {
            _files,
        };
        foreach (Option option in (Option[])[.. _columns.All, _shape, _confidence, _save, _report])
        {
            command.Options.Add(option);
        }

        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        string[] files = parsed.GetRequiredValue(_files);
        double? shape = parsed.GetResult(_shape) is null ? null : parsed.GetValue(_shape);
        LifeColumns columns = _columns.Read(parsed);
        parsed.Refuse(
            "fixes the shape, so it cannot go with --shape-covariates",
            columns.Covariates.Any(covariate => covariate.ActsOnShape) ? [_shape] : []);

        var notes = new List<string>();
        void Note(string note)
        {
            notes.Add(note);
            terminal.Note(note);
        }

        (LifeData data, TimeUnit? unit) = LifeFiles.Read(files, columns, Note);
        WeibullFit fit = WeibullRegression.Fit(data, parsed.GetValue(_confidence), shape);
        fit.Notes.ToList().ForEach(Note);
        var result = FitResult.Of(fit, unit?.Name, notes);
        if (unit is null && parsed.GetValue(_save) is not null)
        {
            terminal.Note("The file names no unit of time, so the saved model takes it as hours. Give --unit for another.");
        }

        _save.Write(parsed, terminal, () => JsonFile.TextOf(fit.Model with { CountsCycles = unit == LifeTable.Cycle }));
        _report.Write(parsed, terminal, () => FitReport.Html(files, result));
        if (parsed.WantsJson())
        {
            terminal.PrintJson(result);
        }
        else
        {
            FitText.Print(terminal, result);
        }
    }
}
