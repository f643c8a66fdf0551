using XorPod.Analysis.Layouts;
using XorPod.Client.Advice;
using XorPod.Core.Health;
using XorPod.Core.Layouts;

namespace XorPod.Benchmarks.Advice;

/// <summary>Lives of a world that follow the advice until their first loss, with the losses seen and the losses claimed.</summary>
internal sealed class AdviceTrial
{
    private const int Years = 10;
    private const int ReviewsPerYear = 4;
    private const double YearHours = 8766;

    private static readonly LayoutSpec Spec = LayoutSpec.Parse("tuned:3");
    private static readonly Policy Policy = new() { ScrubHours = SimulatedLife.ScrubDays * 24 };

    /// <summary>At the usual five nines no number of lives would show a loss.</summary>
    private static readonly AdviceGoal Goal = new() { TargetNines = 1, RepairHours = 30 * 24, LookaheadHours = YearHours / ReviewsPerYear };

    private readonly LayoutForms _layout = Spec.ToForms();
    private readonly ArrayModels _models;
    private readonly bool _countsOnlyFailures;

    /// <param name="countsOnlyFailures">Hides all else from the advisor, to show that the trial can tell a false claim.</param>
    public AdviceTrial(World world, int lives, bool countsOnlyFailures = false)
    {
        _countsOnlyFailures = countsOnlyFailures;
        int[] sockets = [.. Enumerable.Range(0, SimulatedLife.Chips)];
        _models = new ArrayModels(Spec, sockets.Length, 1, fleet: null, world.DeclaresBanks ? World.ChipsInBank : 0, sockets);
        for (int seed = 1; seed <= lives; seed++)
        {
            Follow(new SimulatedLife(world, _layout, new Random(seed)));
        }
    }

    public Spell Low { get; } = new();

    public Spell High { get; } = new();

    public int Switches { get; private set; }

    private void Follow(SimulatedLife life)
    {
        bool isAlive = true;
        for (int review = 1; review <= Years * ReviewsPerYear && isAlive; review++)
        {
            Recommendation advice = Advisor.Decide(EvidenceOf(life), Goal, _models);
            if (advice.Tolerance != life.Tolerance)
            {
                life.SwitchTo(advice.Tolerance);
                Switches++;
            }

            double start = life.Years;
            isAlive = life.LiveUntil((double)review / ReviewsPerYear);

            // Unknown nines, and none, claim nothing that could be false.
            if (advice.Options.Single(option => option.Tolerance == life.Tolerance).Nines is > 0 and double nines)
            {
                Spell spell = life.Tolerance == _layout.LowTolerance ? Low : High;
                spell.Years += life.Years - start;
                spell.Claimed += Math.Pow(10, -nines) * (life.Years - start) * YearHours / Goal.MissionHours;
                spell.Seen += isAlive ? 0 : 1;
            }
        }
    }

    private ServiceEvidence EvidenceOf(SimulatedLife life)
    {
        ServiceEvidence evidence = new EvidenceReader(life.Status(), life.Sockets(), Policy, [], _layout, ratedCycles: null).Read();
        return !_countsOnlyFailures ? evidence : evidence with
        {
            Chips = [.. evidence.Chips.Select(chip => chip with { Wear = 0 })],
            MemberHours = evidence.PowerOnHours * SimulatedLife.Chips,
            FailedChipHours = 0,
            FailuresInYear = 0,
            Scrubs = null,
            Repairs = default,
            BankSize = 0,
            MostAcrossBanks = 0,
        };
    }

    /// <summary>All the time spent at one tolerance under a claim.</summary>
    public sealed class Spell
    {
        public double Years { get; set; }

        public int Seen { get; set; }

        public double Claimed { get; set; }
    }
}
