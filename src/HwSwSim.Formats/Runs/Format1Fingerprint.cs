using System.Collections;
using System.Globalization;
using System.Runtime.CompilerServices;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.FaultTrees;
using HwSwSim.Inputs.Prism;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Lowering.FaultTrees;
using HwSwSim.Lowering.Prism;
using HwSwSim.Lowering.Scenarios;
using HwSwSim.Simulation.Trajectories;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Formats.Runs;

/// <summary>
/// The fingerprint in files of format 1. It hashed models as they were read, with the names that their types then had
/// and their fields in alphabetical order. Those are spelt out here, and frozen, so that the code may be renamed.
/// </summary>
/// <remarks>
/// A field that is added to one of these types is no part of it. So a model that uses the field must be kept from
/// matching, or its tallies would be pooled with those of a model without it. A test holds each type to its count.
/// </remarks>
internal sealed class Format1Fingerprint
{
    /// <summary>The only release that wrote format 1.</summary>
    public const string Release = "0.1.0";

    /// <summary>Stands for a place, a source text or a function, none of which was hashed.</summary>
    private const object? Omitted = null;

    private readonly List<string> texts = [];
    private readonly Dictionary<object, int> seen = new(ReferenceEqualityComparer.Instance);

    public static string Of(params object?[] parts)
    {
        var fingerprint = new Format1Fingerprint();
        fingerprint.Add(parts);
        return Fingerprint.Of(fingerprint.texts);
    }

    /// <summary>The name and the fields of a record.</summary>
    public static (string Name, object?[] Fields) Spell(object value) =>
        value switch
        {
            _ when CameLater(value) => ("Something that came later", []),
            Word x => ("Word", [Omitted, x.Text]),
            Entry<Value> x => ("Entry`1", [x.Name, x.Value]),
            Entry<Formula> x => ("Entry`1", [x.Name, x.Value]),
            Entry<Health> x => ("Entry`1", [x.Name, x.Value]),
            Entry<Word> x => ("Entry`1", [x.Name, x.Value]),
            Entry<IReadOnlyList<Entry<Value>>> x => ("Entry`1", [x.Name, x.Value]),
            Formula x => ("Formula", [Omitted, x.Syntax, x.Text]),
            ValueList x => ("ValueList", [Omitted, x.Items]),
            Definition x => ("Definition", [Omitted, x.Family, x.IsGrowth, x.Keys]),
            NumberSyntax x => ("NumberSyntax", [x.Offset, x.Value]),
            NameSyntax x => ("NameSyntax", [x.Offset, x.Member, x.Name]),
            CallSyntax x => ("CallSyntax", [x.Offset, x.Arguments, x.Function]),
            PrefixSyntax x => ("PrefixSyntax", [x.Offset, x.Operand, x.Operator]),
            ChainSyntax x => ("ChainSyntax", [x.Offset, x.First, x.Rest]),
            ITuple { Length: 2 } x => ("ValueTuple`2", [x[0], x[1]]),
            KeyValuePair<string, string> x => ("KeyValuePair`2", [x.Key, x.Value]),
            _ => SpellScenario(value)
                ?? SpellImport(value)
                ?? throw new ArgumentException($"Format 1 had no {value.GetType().Name}.", nameof(value)),
        };

    /// <summary>
    /// Whether it uses anything that format 1 could not hold, so that no file of that format may match.
    /// </summary>
    public static bool CameLater(object value) =>
        value
            is QuantitySyntax
                or PathSyntax
                or Component { Needs: not null }
                or Component { Subsystem: not null }
                or Component { Type: not null }
                or RewardRule { Discount: not null }
                or Trigger { IsPlanned: true }
                or Scenario { Shifts.Count: > 0 }
                or Scenario { Types.Count: > 0 }
                or Scenario { Vote: not null }
                or Scenario { Warnings.Count: > 0 };

    private static (string, object?[])? SpellScenario(object value) =>
        value switch
        {
            ScenarioSource x => ("ScenarioSource", [x.Scenario]),
            Scenario x => (
                "Scenario",
                [
                    x.Claims,
                    x.Components,
                    x.Crews,
                    x.Degraded,
                    x.Fits,
                    x.Horizon,
                    x.Measures,
                    x.Name,
                    x.Parameters,
                    Omitted,
                    x.Rewards,
                    x.Shocks,
                    x.Spares,
                    x.TimeUnit,
                    x.Uncertainty,
                    x.Variants,
                    x.Working,
                ]
            ),
            Claim x => ("Claim", [x.Expected, x.Formula, x.Measure, x.Settings, x.Source, x.Tolerance]),
            Component x => ("Component", [x.Copies, x.Name, x.Standby, x.Start, x.States, x.Transitions]),
            Standby x => ("Standby", [x.Active, x.Dormancy]),
            FittedParameters x => ("FittedParameters", [Omitted, x.Names, x.Summary]),
            RewardRule x => ("RewardRule", [x.Name, x.PerEvent, x.PerTime]),
            Shock x => ("Shock", [x.Hits, x.Name, x.Probability, x.Trigger]),
            SpareStock x => ("SpareStock", [x.Counters, x.LeadTime, x.Name, x.Stock]),
            Trigger x => (
                "Trigger",
                [x.Cause, x.Counters, x.Kind, x.Offset, Omitted, x.Resumes, x.Speed, x.Timing, x.When]
            ),
            Transition x => (
                "Transition",
                [
                    x.Age,
                    x.CommonCause,
                    x.Crew,
                    x.From,
                    x.Imperfect,
                    x.Priority,
                    x.Renews,
                    x.Spare,
                    x.To,
                    x.Trigger,
                    x.Wears,
                ]
            ),
            CommonCause x => ("CommonCause", [x.Cause, x.Factors, x.Model, Omitted]),
            ImperfectRepair x => ("ImperfectRepair", [x.ActsOnWholeAge, x.Retained]),
            _ => null,
        };

    private static (string, object?[])? SpellImport(object value) =>
        value switch
        {
            FaultTreeSource x => ("FaultTree", [x.Declared, x.Elements, x.LargestUnpruned, x.Name, x.Top]),
            Element x => (
                "Element",
                [x.Attributes, x.Children, x.IsInclusive, x.Kind, x.Name, x.Probability, x.Threshold]
            ),
            PrismSource x => ("PrismSource", [x.Asked, x.Down, x.Name, x.Program, x.Properties, x.Settings]),
            PrismProgram x => ("PrismProgram", [x.Declarations, x.Globals, x.Modules, x.Rewards, Omitted]),
            Declaration x => ("Declaration", [x.Kind, x.Name, x.Offset, Omitted, x.Value]),
            VariableSyntax x => ("VariableSyntax", [x.High, x.Initial, x.Low, x.Name, x.Offset]),
            UpdateSyntax x => ("UpdateSyntax", [x.Assignments, x.Rate]),
            CommandSyntax x => ("CommandSyntax", [x.Action, x.Guard, x.Offset, x.Updates]),
            ModuleSyntax x => ("ModuleSyntax", [x.Base, x.Commands, x.Name, x.Offset, x.Renaming, x.Variables]),
            RewardItem x => ("RewardItem", [x.Action, x.Guard, x.Value]),
            RewardsSyntax x => ("RewardsSyntax", [x.Items, x.Name, x.Offset]),
            PropertiesFile x => ("PropertiesFile", [x.Declarations, x.Properties]),
            _ => null,
        };

    private static string Spell(Enum choice) =>
        choice switch
        {
            Health.Up => "Up",
            Health.Degraded => "Degraded",
            Health.Down => "Down",
            TimingKind.Rate => "Rate",
            TimingKind.After => "After",
            TimingKind.Every => "Every",
            ClaimVerdict.Confirmed => "Confirmed",
            ClaimVerdict.Refuted => "Refuted",
            CommonCauseModel.Beta => "Beta",
            CommonCauseModel.Alpha => "Alpha",
            CommonCauseModel.StaggeredAlpha => "StaggeredAlpha",
            CommonCauseModel.MultipleGreekLetter => "MultipleGreekLetter",
            ElementKind.BasicEvent => "BasicEvent",
            ElementKind.And => "And",
            ElementKind.Or => "Or",
            ElementKind.Voting => "Voting",
            ElementKind.PriorityAnd => "PriorityAnd",
            ElementKind.PriorityOr => "PriorityOr",
            ElementKind.Spare => "Spare",
            ElementKind.Dependency => "Dependency",
            ElementKind.Sequence => "Sequence",
            ElementKind.Mutex => "Mutex",
            Sides.Simulate => "Simulate",
            Sides.Both => "Both",
            Engine.Auto or RareMethod.Auto => "Auto",
            Engine.Lanes => "Lanes",
            Engine.General => "General",
            RareMethod.Off => "Off",
            RareMethod.Importance => "Importance",
            RareMethod.Splitting => "Splitting",
            _ => $"{choice}, which came later",
        };

    private void Add(object? value)
    {
        switch (value)
        {
            case null:
                texts.Add("-");
                break;
            case Enum choice:
                texts.Add($"={Spell(choice)}");
                break;
            case IConvertible plain:
                texts.Add($"={plain.ToString(CultureInfo.InvariantCulture)}");
                break;
            case IEnumerable items:
                texts.Add("[");
                foreach (object? item in items)
                {
                    Add(item);
                }

                texts.Add("]");
                break;
            case not ValueType when !seen.TryAdd(value, seen.Count):
                texts.Add($"^{seen[value]}");
                break;
            default:
                (string name, object?[] fields) = Spell(value);
                texts.Add(name);
                Array.ForEach(fields, Add);
                break;
        }
    }
}
