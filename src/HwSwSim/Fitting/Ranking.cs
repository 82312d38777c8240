namespace HwSwSim.Fitting;

/// <summary>
/// Several models fitted to one data set, lowest AIC first, and the reason for each that has no estimate.
/// </summary>
internal sealed record Ranking(IReadOnlyList<Fit> Fits, IReadOnlyList<(string Model, string Reason)> Unfitted)
{
    public static Ranking Of(IEnumerable<string> models, Func<string, Fit> fit)
    {
        (List<Fit> fits, List<(string, string)> unfitted) = ([], []);
        foreach (string model in models)
        {
            try
            {
                fits.Add(fit(model));
            }
            catch (DeclinedException reason)
            {
                unfitted.Add((model, reason.Message));
            }
        }

        return new([.. fits.OrderBy(found => found.Aic)], unfitted);
    }
}
