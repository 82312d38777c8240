using HwSwSim.Foundation.Distributions;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Experiments;
using HwSwSim.Simulation.Planning;

namespace HwSwSim.Simulation.Sharding;

/// <summary>
/// Finds the experiments of a run in format 1 that the first release got wrong. They are still read, with a doubt, and
/// no sample is added to them.
/// </summary>
/// <param name="today">Plans the model as it is now understood.</param>
/// <param name="queries">Those of the run.</param>
internal sealed class Corrections(Planner today, IReadOnlyList<Query> queries)
{
    /// <summary>A survival function underflows only after a cumulative hazard of several hundred.</summary>
    private const double EventsToUnderflow = 300;

    /// <summary>What was wrong with an experiment, as a sentence, or null.</summary>
    public string? DoubtAbout(Experiment experiment)
    {
        Query[] asked =
        [
            .. experiment.Design.Queries.Select(q => queries[q]).Where(query => query is not DerivedQuery),
        ];
        string? fault =
            asked.Length == 0 ? null
            : today.Model.Superseded is not null ? "misread this model's standby or imperfect repair"
            : MayUnderflow(experiment, asked) ? "ended a life at once when its virtual age was very high"
            : experiment.KnownBias ?? (asked[0] is SteadyState ? FaultInTheSteadyState(experiment, asked) : null);
        return fault is null
            ? null
            : $"These samples were stored by release 0.1.0, which {fault}. None can be added to them: "
                + "run the command again without the stored files.";
    }

    private bool MayUnderflow(Experiment experiment, Query[] asked)
    {
        double until = asked.Max(query => query.Until);
        return experiment.EventsPerTrajectory > EventsToUnderflow
            && today
                .Model.Events.SelectMany(e => e.Effects)
                .SelectMany(effect => effect.Renewals)
                .Any(renewal =>
                    renewal is { OfOldAge: > 0.99, OfRecentAge: > 0 }
                    && today.Model.Events[renewal.Event].Timing
                        is ClockTiming { Distribution: not WeibullDistribution, InitialAge: { } age } clock
                    && double.IsInfinity(clock.Distribution.Greatest)
                    && !(
                        clock.Distribution.Survival(age + (renewal.OfRecentAge * until * clock.Speed.Range.High))
                        > Distribution.Underflow
                    )
                );
    }

    private string? FaultInTheSteadyState(Experiment experiment, Query[] asked)
    {
        if (asked.Any(query => SteadyStateGuard.ObjectionTo(today, query) is not null))
        {
            return "sampled a steady state that has no valid confidence interval";
        }

        Planner narrowed = today.Narrowed(asked);
        bool missedATransient = experiment.Design.Kind switch
        {
            DesignKind.Importance => narrowed.Transience.HasTransients,
            DesignKind.Replications => narrowed.Transience.FromStart.Transients.Any(variable =>
                !today.Model.Variables[variable].IsBookkeeping && !today.WarmUpHeuristic.HasTransientValues(variable)
            ),
            DesignKind.Life
            or DesignKind.Quantile
            or DesignKind.Path
            or DesignKind.Spread
            or DesignKind.Cycles
            or DesignKind.Total
            or DesignKind.Splitting => false,
        };
        bool wasTooShort = experiment.Design.Settings is [var warmUp] && narrowed.Settling.WarmUp > 5 * warmUp;
        return missedATransient || wasTooShort || narrowed.Settling.Doubt is not null
            ? "read the steady state before this model had settled"
            : null;
    }
}
