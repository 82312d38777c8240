using System.Reflection;
using System.Security.Cryptography;
using HwSwSim.Formats;
using HwSwSim.Formats.Runs;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Tests.Sharding;

public sealed class FingerprintTests
{
    private const string Model = "components: {a: {failure: {rate: 1}}, b: {failure: {rate: 2}}}";

    [Fact]
    public void TheEncoding_IsAsDocumented()
    {
        string[] words = ["{", "=components", "{", "=a", "{", "=failure", "{", "=rate", "=1", "}", "}", "}", "}"];
        byte[] bytes = [.. words.SelectMany(word => word.Select(letter => (byte)letter).Prepend((byte)word.Length))];

        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(bytes)), Of("components: {a: {failure: {rate: 1}}}"));
    }

    [Theory]
    [InlineData("# Notes\ncomponents:\n  a:\n    failure: {rate: 1}   # more\n  b: {failure: {rate: '2'}}")]
    [InlineData("{\"components\": {\"a\": {\"failure\": {\"rate\": 1}}, \"b\": {\"failure\": {\"rate\": 2}}}}")]
    public void LayoutAndComments_AreNoPartOfIt(string same) => Assert.Equal(Of(Model), Of(same));

    [Theory]
    [InlineData("components: {a: {failure: {rate: 1}}, b: {failure: {rate: 2.0000001}}}")]
    [InlineData("components: {a: {failure: {rate: 1}}, b: {failure: {after: 2}}}")]
    [InlineData("components: {b: {failure: {rate: 2}}, a: {failure: {rate: 1}}}")]
    public void EveryValueKeyAndOrder_IsPartOfIt(string other) => Assert.NotEqual(Of(Model), Of(other));

    /// <summary>
    /// If this fails for a new field, leave the spelling alone: keep models that use the field from matching a file of
    /// format 1, and count the field here.
    /// </summary>
    [Fact]
    public void FormatOne_SpellsEveryFieldOfAModel()
    {
        string[] files =
        [
            .. Directory.GetFiles(Repository.PathOf("scenarios"), "*.*").Where(file => !file.Contains("belief-")),
            .. Directory.GetFiles(Repository.TestFile("Cases", "systems")),
            .. Directory.GetFiles(Repository.TestFile("Samples", "Runs")),
        ];
        var met = new Dictionary<Type, int>();
        var later = new Dictionary<Type, int>
        {
            [typeof(Scenario)] = 4,
            [typeof(Component)] = 3,
            [typeof(Trigger)] = 1,
            [typeof(RewardRule)] = 1,
        };
        Array.ForEach(files, file => Visit(ModelFile.Parse(File.ReadAllText(file), file).Source));

        Assert.Contains(typeof(Transition), met.Keys);
        Assert.All(met, type => Assert.Equal((type.Key.Name, FieldsOf(type.Key)), (type.Key.Name, type.Value)));

        void Visit(object? value)
        {
            if (value is System.Collections.IEnumerable items and not string)
            {
                items.Cast<object?>().ToList().ForEach(Visit);
            }
            else if (value is not (null or IConvertible) && !Format1Fingerprint.CameLater(value))
            {
                object?[] fields = Format1Fingerprint.Spell(value).Fields;
                met[value.GetType()] = fields.Length + later.GetValueOrDefault(value.GetType());
                Array.ForEach(fields, Visit);
            }
        }
    }

    private static int FieldsOf(Type? type) =>
        type is null
            ? 0
            : type.GetFields(
                BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
            ).Length + FieldsOf(type.BaseType);

    private static string Of(string text) => Fingerprint.OfModel(ModelFile.Parse(text, "model.yaml"));
}
