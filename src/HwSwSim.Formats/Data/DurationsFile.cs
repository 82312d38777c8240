using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Formats.Data;

/// <summary>The observations of an empirical law: life data in which every duration is known.</summary>
internal static class DurationsFile
{
    public static ParsedData<double[]> Read(
        string path,
        DataOptions options,
        Action<string>? remark,
        SourcePosition namedAt
    )
    {
        ParsedData<LifeData> parsed = LifeFile.Read(DataTable.Open(path, LifeFile.Roles, options, remark, namedAt));
        LifeData data = parsed.Data;
        IReadOnlyList<string> notes = [.. parsed.Notes, .. parsed.Warnings];
        if (data.Count(Censoring.None) < data.Units || data.LateEntries > 0)
        {
            throw new InputException(
                namedAt,
                $"'{path}' has censored rows or late entries, and an empirical distribution resamples only "
                    + "durations that are "
                    + "known. Fit a distribution instead, as in {law: weibull, data: FILE}."
            );
        }

        return data.Units <= Sheet.MaxRows
            ? new([.. data.Lives.SelectMany(life => Enumerable.Repeat(life.Lower, (int)life.Count))], notes)
            : throw new InputException(
                namedAt,
                $"the counts in '{path}' add up to more than the limit of {NumberFormat.Count(Sheet.MaxRows)} "
                    + "durations. Use a mixture, or fit a distribution."
            );
    }
}
