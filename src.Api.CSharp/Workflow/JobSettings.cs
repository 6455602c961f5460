using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>How a line is read and imaged. As JSON, it is the <c>settings.json</c> that <c>seismic run</c> writes and takes.</summary>
public sealed record JobSettings
{
    private static readonly JsonSerializerOptions Form = new()
    {
        Converters = { new JsonStringEnumConverter(allowIntegerValues: false) },
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        PropertyNameCaseInsensitive = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    /// <summary>The options for opening the line.</summary>
    public ReadOptions Reading { get; init; } = new();

    /// <summary>The options of the main job.</summary>
    public ImagingOptions Imaging { get; init; } = new();

    /// <summary>Reads JSON. Unlike the serialiser's defaults, it refuses a name that it does not know, and allows comments.</summary>
    /// <exception cref="JsonException">The text holds no such settings.</exception>
    public static JobSettings Parse(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        try
        {
            return JsonSerializer.Deserialize<JobSettings>(json, Form) ?? throw new JsonException("It is null.");
        }
        catch (Exception cause) when (cause is ArgumentException or NotSupportedException)
        {
            throw new JsonException(cause.Message, cause);
        }
    }

    /// <summary>Reads a file, as <see cref="Parse"/> does.</summary>
    /// <exception cref="SeismicFileException">The file is missing, or holds no such settings.</exception>
    public static JobSettings Read(string path)
    {
        using var file = new InputFile(path);
        try
        {
            return Parse(string.Join('\n', TextFile.ReadLines(file)));
        }
        catch (JsonException cause)
        {
            var place = cause.LineNumber is { } line ? $"line {line + 1}: " : string.Empty;
            throw file.Error($"{place}these are not the settings of a job. {cause.Message}", cause);
        }
    }

    internal void Write(Stream stream) => JsonSerializer.Serialize(stream, this, Form);

    /// <summary>These settings, with every option that others have changed from its default.</summary>
    internal JobSettings Under(JobSettings others)
    {
        static JsonObject Node(JobSettings settings) =>
            JsonSerializer
                .SerializeToNode(
                    settings with
                    {
                        Imaging = settings.Imaging with { Preparation = settings.Imaging.Preparation ?? new() },
                    },
                    Form
                )!
                .AsObject();
        static void Lay(JsonObject below, JsonObject above, JsonObject usual)
        {
            foreach (var (name, value) in above)
            {
                if (usual[name] is JsonObject group)
                {
                    Lay(below[name]!.AsObject(), value!.AsObject(), group);
                }
                else if (!JsonNode.DeepEquals(value, usual[name]))
                {
                    below[name] = value?.DeepClone();
                }
            }
        }

        var merged = Node(this);
        Lay(merged, Node(others), Node(new()));
        return merged.Deserialize<JobSettings>(Form)!;
    }
}
