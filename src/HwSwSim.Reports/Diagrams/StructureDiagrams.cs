using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Reports.Diagrams;

/// <summary>The block diagram of a system, and a drawing of each of its networks.</summary>
internal static class StructureDiagrams
{
    private const int MaxNetworks = 6;
    private const int MaxLinks = 120;

    public const string Key =
        "Blocks that a line joins from left to right are all needed. Of a stack, as many are needed as its frame says. "
        + "Blocks without lines stand under the condition above them.";

    /// <summary>Without <paramref name="withBlocks"/> it draws only the networks.</summary>
    public static IEnumerable<ReportBlock> Of(Problem problem, bool withBlocks = true)
    {
        if (problem.Structure?.Value is not { IsFlat: false } system)
        {
            yield break;
        }

        NetworkLayout[] networks = [.. NetworksIn(system)];
        withBlocks &= system.Members.Count > 0;
        if (withBlocks || networks.Length > 0)
        {
            yield return new Heading("Structure");
        }

        if (withBlocks)
        {
            yield return new Drawing(Key, new BlockPainter(new Dictionary<string, double>()).Svg(system));
        }

        foreach (NetworkLayout network in networks.Take(MaxNetworks))
        {
            yield return Draw(network);
        }

        if (networks.Length > MaxNetworks)
        {
            yield return new Paragraph(
                $"Not drawn: {NumberFormat.Count(networks.Length - MaxNetworks, "more network")}.",
                Tone.Faint
            );
        }
    }

    private static IEnumerable<NetworkLayout> NetworksIn(StructureBlock block) =>
        block.Networks.Concat(block.Members.SelectMany(NetworksIn));

    private static ReportBlock Draw(NetworkLayout network)
    {
        if (network.Links.Count > MaxLinks)
        {
            return new Paragraph(
                $"The network {network.Path} has more than {MaxLinks} links, which is too many to draw.",
                Tone.Faint
            );
        }

        var nodes = new Interner<string>();
        Link[] links =
        [
            .. network.Links.Select(link => new Link(nodes.Number(link.From), nodes.Number(link.To), [])
            {
                HasArrow = link.IsOneWay,
                IsDashed = !network.Failing.Contains(link.Name.Text),
            }),
        ];
        DiagramNode[] boxes =
        [
            .. nodes.Values.Select(node =>
                network.Failing.Contains(node)
                    ? new DiagramNode([DiagramPainter.Short(node)], DiagramPainter.Blue, IsMarked: true)
                    : new DiagramNode([DiagramPainter.Short(node)], DiagramPainter.Grey)
            ),
        ];
        string title = $"The network {network.Path}";
        return new Drawing(
            $"{title}. A node with a thick border is a component. Other nodes, and dashed links, never fail.",
            DiagramPainter.Svg(title, boxes, links, runsAcross: true)
        );
    }
}
