using static HwSwSim.Tests.FaultTrees.Trees;

namespace HwSwSim.Tests.FaultTrees;

public sealed class WarningTests
{
    public static TheoryData<string, string> Doubtful =>
        new()
        {
            { "T csp A B; A lambda=1; B lambda=1;", "Give dorm= to 'B'." },
            { "T csp A B; A lambda=1; B prob=0.5 dorm=0;", "decided at time 0" },
            { "T or X Y; X wsp A B; Y and B C;" + Units("A B C"), "never dormant" },
            { "T or A;" + Units("A B"), "do not count towards the top event: 'B'." },
            { "T pand A B; F fdep S A B;" + Units("A B S"), "reverse file order" },
            { "T pand A B; F fdep B A;" + Units("A B"), "together with their trigger" },
            { "T pand X Y; X or A S; Y or B S;" + Units("A B S"), "were exclusive" },
            { "T or X Z; Z and Y C; X wsp A R; Y wsp B R; F fdep S A B;" + Units("A B C R S"), "reverse file order" },
            { "T pand A B; A prob=0.5; B prob=0.5;", "at time 0" },
        };

    public static TheoryData<string> Plain =>
        [
            "T and A B; A lambda=1; B lambda=1;",
            "T csp A B; A lambda=1; B lambda=1 dorm=0;",
            "T wsp A B; F fdep S A B;" + Units("A B S"),
            "T pand-incl X Y; X or A S; Y or B S;" + Units("A B S"),
            "T pand A B; F fdep S A;" + Units("A B S"),
            // The gates race for the spare, but the top event does not care which of them wins.
            "T or X Y; X wsp A R; Y wsp B R; F fdep S A B;" + Units("A B R S"),
        ];

    [Theory, MemberData(nameof(Doubtful))]
    public void DoubtfulTree_GetsOneWarning(string statements, string words) =>
        Assert.Contains(words, Assert.Single(Tree(statements).Warnings), StringComparison.Ordinal);

    [Theory, MemberData(nameof(Plain))]
    public void PlainTree_GetsNone(string statements) => Assert.Empty(Tree(statements).Warnings);
}
