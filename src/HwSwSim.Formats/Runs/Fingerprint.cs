using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Security.Cryptography;
using HwSwSim.Formats.Prism;

namespace HwSwSim.Formats.Runs;

/// <summary>
/// A hash of models and settings as they were read, and so of the numbers in their data files. It walks every field, so
/// that a new key of the language cannot be forgotten. Places are left out: a model that was moved or commented is the
/// same model.
/// </summary>
internal sealed class Fingerprint
{
    private readonly BinaryWriter output;
    private readonly Dictionary<object, int> seen = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Type, FieldInfo[]> fields = [];

    private Fingerprint(BinaryWriter output) => this.output = output;

    public static string Of(params object?[] parts)
    {
        using var hash = SHA256.Create();
        using (
            var output = new BinaryWriter(
                new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
            )
        )
        {
            new Fingerprint(output).Add(parts);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null
            ? []
            : FieldsOf(type.BaseType)
                .Concat(
                    type.GetFields(
                            BindingFlags.Instance
                                | BindingFlags.Public
                                | BindingFlags.NonPublic
                                | BindingFlags.DeclaredOnly
                        )
                        .OrderBy(field => field.Name, StringComparer.Ordinal)
                );

    private void Add(object? value)
    {
        if (value is null or SourcePosition or SourceText or Delegate)
        {
            output.Write("-");
        }
        else if (value is IConvertible plain)
        {
            output.Write($"={plain.ToString(CultureInfo.InvariantCulture)}");
        }
        else if (value is IEnumerable items)
        {
            output.Write("[");
            foreach (object? item in items)
            {
                Add(item);
            }

            output.Write("]");
        }
        else if (!value.GetType().IsValueType && !seen.TryAdd(value, seen.Count))
        {
            output.Write($"^{seen[value]}");
        }
        else
        {
            Type type = value.GetType();
            output.Write(type.Name);
            Array.ForEach(
                fields.TryGetValue(type, out FieldInfo[]? known) ? known : fields[type] = [.. FieldsOf(type)],
                field => Add(field.GetValue(value))
            );
        }
    }
}
