using System.CommandLine;
using System.Reflection;
using System.Runtime.CompilerServices;
using Seismic.Cli;

namespace Seismic.Tests;

/// <summary>
/// What programs and scripts can depend on, against its record in <c>Surface</c>. After a deliberate addition, run the
/// tests with <c>SEISMIC_RECORD=1</c> to add its lines. That never removes a line, because a release never removes what
/// it has offered.
/// </summary>
public sealed class SurfaceTests
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.DeclaredOnly;
    private static readonly string[] Generated =
    [
        "Equals",
        "GetHashCode",
        "CompareTo",
        "ToString",
        "PrintMembers",
        "<Clone>$",
        "get_EqualityContract",
        "op_Equality",
        "op_Inequality",
        "value__",
    ];

    [Fact]
    public void TheCoreIsAsRecorded() => Compare("core.txt", Describe(typeof(Axis).Assembly));

    [Fact]
    public void TheApiIsAsRecorded() => Compare("api.txt", Describe(typeof(Survey).Assembly));

    [Fact]
    public void ThePicturesAreAsRecorded() => Compare("pictures.txt", Describe(typeof(Pictures.Picture).Assembly));

    [Fact]
    public void TheToolIsAsRecorded() => Compare("tool.txt", Describe(Tool.Commands(), "seismic"));

    [Fact]
    public void NoFSharpTypeCanBeReachedFromTheApi()
    {
        var seen = new HashSet<Type>();
        var pending = new Queue<Type>(typeof(Survey).Assembly.GetExportedTypes());
        while (pending.TryDequeue(out var type))
        {
            Assert.False(
                type.Namespace?.StartsWith("Microsoft.FSharp", StringComparison.Ordinal) ?? false,
                $"{type} is reachable"
            );
            var inner = type.HasElementType ? [type.GetElementType()!] : type.GenericTypeArguments;
            var signatures =
                type.Namespace?.StartsWith("Seismic", StringComparison.Ordinal) ?? false
                    ? type.GetMembers()
                        .OfType<MethodBase>()
                        .SelectMany(method =>
                            method
                                .GetParameters()
                                .Select(parameter => parameter.ParameterType)
                                .Append((method as MethodInfo)?.ReturnType ?? type)
                        )
                    : [];
            inner.Concat(signatures).Where(seen.Add).ToList().ForEach(pending.Enqueue);
        }

        Assert.Contains(typeof(Axis), seen);
    }

    private static void Compare(string name, IEnumerable<string> surface)
    {
        var path = Checkout.At($"tests/Surface/{name}");
        string[] now = [.. surface];
        if (Environment.GetEnvironmentVariable("SEISMIC_RECORD") == "1")
        {
            File.WriteAllLines(
                path,
                now.Union(File.Exists(path) ? File.ReadAllLines(path) : []).Order(StringComparer.Ordinal)
            );
        }

        var recorded = File.ReadAllLines(path);
        string[] changes =
        [
            .. recorded.Except(now).Select(line => $"removed: {line}"),
            .. now.Except(recorded).Select(line => $"not recorded: {line}"),
        ];
        Assert.True(changes.Length == 0, string.Join('\n', changes));
    }

    private static IEnumerable<string> Describe(Command command, string path) =>
        [
            $"{path} {string.Join(' ', command.Arguments.Select(argument => argument.Name))}".TrimEnd(),
            .. command.Options.Select(option =>
                $"{path} {option.Name}{(option.Required ? " (required)" : string.Empty)}"
            ),
            .. command.Options.SelectMany(option =>
                (option.HelpName ?? string.Empty)
                    .Split('|')
                    .Where(word => word.Length > 0)
                    .Select(word => $"{path} {option.Name} {word}")
            ),
            .. command.Subcommands.SelectMany(inner => Describe(inner, $"{path} {inner.Name}")),
        ];

    private static IEnumerable<string> Describe(Assembly assembly) =>
        assembly
            .GetExportedTypes()
            .Where(type => !type.IsDefined(typeof(CompilerGeneratedAttribute)))
            .SelectMany(type =>
            {
                var name =
                    $"{type.FullName?[..type.FullName.LastIndexOf(type.Name, StringComparison.Ordinal)]}{Name(type)}"[
                        "Seismic.".Length..
                    ];
                var methods = type.GetMembers(Declared)
                    .OfType<MethodBase>()
                    .Where(method =>
                        (method.IsPublic || method.IsFamily)
                        && !Generated.Contains(method.Name)
                        && !(method.IsFamily && method.GetParameters() is [{ Name: "original" }])
                    );
                return (IEnumerable<string>)
                    [
                        $"{name} {(type.IsEnum ? "enum" : type.IsValueType ? "struct" : type.IsInterface ? "interface" : "class")}",
                        .. type.GetInterfaces()
                            .Where(face =>
                                face.IsVisible && face.Namespace!.StartsWith("Seismic", StringComparison.Ordinal)
                            )
                            .Select(face => $"{name} : {Name(face)}"),
                        .. type.GetFields()
                            .Where(field => !Generated.Contains(field.Name))
                            .Select(field =>
                                $"{name}.{field.Name} {(field.IsLiteral ? $"= {field.GetRawConstantValue()}" : Name(field.FieldType))}"
                            ),
                        .. methods.Select(method =>
                            $"{name}.{method.Name}({string.Join(", ", method.GetParameters().Select(Describe))}){(method is MethodInfo info ? $" {Name(info.ReturnType)}" : string.Empty)}{(method.IsStatic ? " static" : method.IsAbstract ? " abstract" : string.Empty)}"
                        ),
                    ];
            });

    private static string Describe(ParameterInfo parameter) =>
        $"{Name(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? "?" : string.Empty)}";

    private static string Name(Type type) =>
        type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Name))}>"
            : type.Name;
}
