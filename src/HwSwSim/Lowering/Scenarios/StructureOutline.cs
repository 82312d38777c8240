using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Describes a scenario's structure for a block diagram.</summary>
internal static class StructureOutline
{
    public static StructureBlock Of(CopyDeclaration copies)
    {
        MemberPlan system = copies.System.Plan;
        bool isFlat =
            copies.System.Subsystem.Vote is null
            && system.Members.Values.All(member => member is { IsPart: true, Component.Needs: null });

        ILookup<MemberPlan, NetworkLayout> networks = copies.Networks.ToLookup(
            network => network.Plan.Parent!,
            LayoutOf
        );
        return BlockOf(system, networks) with { IsFlat = isFlat };
    }

    private static StructureBlock BlockOf(MemberPlan plan, ILookup<MemberPlan, NetworkLayout> networks) =>
        new(plan.Name, plan.Path, plan.Copies, plan.IsRead ? plan.Needs : null)
        {
            Members = [.. plan.Voters.Select(member => BlockOf(member, networks))],
            Vote = plan.Vote,
            Condition = plan.Component.Subsystem?.Working?.Text,
            Networks = [.. networks[plan]],
        };

    private static NetworkLayout LayoutOf(SubsystemCopy network) =>
        new(
            network.Plan.Path,
            network.Subsystem.Links!,
            NetworkLowering
                .NodesOf(network.Subsystem)
                .Where(node => NetworkLowering.ComponentAt(network, node) is not null)
                .Concat(network.Members.Keys)
                .ToHashSet()
        );
}
