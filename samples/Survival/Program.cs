// Shows what each form of a layout costs in capacity and buys in survival.
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Survival;

const double MttfHours = 100_000;
const double MttrHours = 24;
const double MissionHours = 5 * 8766;

foreach (LayoutModel form in LayoutSpec.Parse(args.FirstOrDefault() ?? "punctured:3").Models)
{
    RobustnessRow beyond = RobustnessTable.Of(form).Rows.First(row => row.Failures == form.Tolerance + 1);
    SurvivalResult survival = SurvivalCalculator.Compute(form, MttfHours, MttrHours, MissionHours);
    Console.WriteLine(
        $"Tolerance {form.Tolerance}: {form.DataDevices} of {form.DeviceCount} devices hold data, "
        + $"{100 * beyond.LossProbability:0.00}% of sets of {beyond.Failures} failures lose some, "
        + $"{survival.Nines:0.0} nines over five years.");
}
