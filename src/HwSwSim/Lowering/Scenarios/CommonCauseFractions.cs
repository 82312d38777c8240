using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// The beta, alpha and multiple Greek letter models, as the fraction of one copy's rate that comes from events which
/// strike exactly k copies. The fractions sum to 1. One given group of k among n then fires at rate x fraction / C(n-1,
/// k-1).
/// </summary>
/// <remarks>Mosleh, Rasmuson and Marshall (1998).</remarks>
internal static class CommonCauseFractions
{
    /// <summary>Published alpha factors are rounded, so their sum is often 0.9999.</summary>
    private const double AlphaTolerance = 1e-3;

    /// <summary>They are constants, except that a beta factor may be kept by name.</summary>
    public static Expr[] Of(Scope scope, CommonCause commonCause, int copies)
    {
        if (scope.Top.Symbolic is null || commonCause.Model != CommonCauseModel.Beta || copies < 2)
        {
            return Array.ConvertAll(Numbers(scope, commonCause, copies), Build.Number);
        }

        Expr beta = scope.OfState(commonCause.Factors[0], "this common-cause factor");
        return
        [
            Constant.Zero,
            Build.Subtract(Constant.One, beta),
            .. Enumerable.Repeat(Constant.Zero, copies - 2),
            beta,
        ];
    }

    private static double[] Numbers(Scope scope, CommonCause commonCause, int copies)
    {
        double[] factors =
        [
            .. commonCause.Factors.Select(factor => scope.Fraction(factor, "this common-cause factor")),
        ];
        double[] fractions = new double[Math.Max(copies, 1) + 1];
        int max = commonCause.Model == CommonCauseModel.MultipleGreekLetter ? copies - 1 : copies;
        if (commonCause.Model != CommonCauseModel.Beta && (factors.Length > max || factors.Length == 0))
        {
            throw new InputException(
                commonCause.Position,
                $"there are {NumberFormat.Count(factors.Length, "common-cause factor")}, but with 'copies: {copies}' "
                    + (
                        max > 0
                            ? $"this model takes 1 to {max}. Match the list to the copies."
                            : "there is no group for them to describe. Add copies."
                    )
            );
        }

        switch (commonCause.Model)
        {
            case CommonCauseModel.Beta:
                fractions[1] = 1 - factors[0];
                fractions[^1] += factors[0];
                break;
            case CommonCauseModel.MultipleGreekLetter:
                double atLeast = 1;
                for (int k = 1; k <= factors.Length + 1; k++)
                {
                    double goesOn = factors.ElementAtOrDefault(k - 1);
                    fractions[k] = atLeast * (1 - goesOn);
                    atLeast *= goesOn;
                }

                break;
            case CommonCauseModel.Alpha or CommonCauseModel.StaggeredAlpha:
                if (Math.Abs(factors.Sum() - 1) > AlphaTolerance)
                {
                    throw new InputException(
                        commonCause.Position,
                        $"the alpha factors sum to {NumberFormat.Show(factors.Sum())}, but must sum to 1. "
                            + "List them all, from a1."
                    );
                }

                double[] weights =
                [
                    .. factors.Select(
                        (alpha, index) => commonCause.Model == CommonCauseModel.Alpha ? (index + 1) * alpha : alpha
                    ),
                ];
                double total = weights.Sum();
                weights.Select(weight => weight / total).ToArray().CopyTo(fractions, 1);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(commonCause));
        }

        return fractions;
    }
}
