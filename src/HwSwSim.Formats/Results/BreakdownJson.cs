using System.Text.Json.Nodes;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Formats.Results;

internal static class BreakdownJson
{
    public static JsonObject Of(Breakdown breakdown) =>
        new JsonObject
        {
            ["until"] = Json.Number(breakdown.Until),
            ["trajectories"] = breakdown.Trajectories,
            ["of_main_run"] = breakdown.IsOfTheMainRun,
            ["outages_seen"] = breakdown.OutagesSeen,
            ["unavailability"] = Of(breakdown.Unavailability),
            ["outages"] = Of(breakdown.Outages),
            ["parts"] = Json.Array(breakdown.Items, item => new JsonObject
            {
                ["name"] = item.Item.Path,
                ["kind"] = Json.Word<ItemKind>(item.Item.Kind),
                ["failures"] = Of(item.Failures),
                ["own_downtime"] = Of(item.OwnDowntime),
                ["outages"] = Of(item.Outages),
                ["downtime"] = Of(item.Downtime),
                ["share"] = Of(item.Share),
            }),
            ["crews"] = Json.Array(breakdown.Crews, crew => new JsonObject
            {
                ["name"] = crew.Name,
                ["utilisation"] = Of(crew.Utilisation),
                ["jobs"] = Of(crew.Jobs),
                ["mean_wait"] = Of(crew.MeanWait),
            }),
            ["spares"] = Json.Array(breakdown.Shelves, shelf => new JsonObject
            {
                ["name"] = shelf.Name,
                ["demands"] = Of(shelf.Demands),
                ["stock_outs"] = Of(shelf.StockOuts),
                ["mean_wait"] = Of(shelf.MeanWait),
            }),
        }.Optional("doubt", breakdown.Doubt);

    private static JsonObject? Of(BookedValue? booked) =>
        booked is null
            ? null
            : new()
            {
                ["value"] = Json.Number(booked.Value),
                ["low"] = Json.Number(booked.Interval.Low),
                ["high"] = Json.Number(booked.Interval.High),
            };
}
