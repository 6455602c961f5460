using System.Text.Json;
using System.Text.Json.Serialization;

namespace Seismic.Api;

/// <summary>Marks an option whose value is code. JSON has the word "default" for its default, and refuses any other value.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class HoldsCodeAttribute(Type options, string property) : JsonConverterAttribute
{
    public override JsonConverter? CreateConverter(Type typeToConvert) =>
        (JsonConverter?)
            Activator.CreateInstance(
                typeof(DefaultOnly<>).MakeGenericType(typeToConvert),
                options.GetProperty(property)!.GetValue(Activator.CreateInstance(options)),
                $"{options.Name}.{property} is code, so JSON can hold only its default. Set it after the options are read."
            );

    private sealed class DefaultOnly<T>(T usual, string refusal) : JsonConverter<T>
    {
        private const string Word = "default";

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && reader.GetString() == Word
                ? usual
                : throw new JsonException(refusal);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
        {
            var isUsual = (value, usual) is (IEnumerable<object> given, IEnumerable<object> parts)
                ? given.SequenceEqual(parts)
                : Equals(value, usual);
            writer.WriteStringValue(isUsual ? Word : throw new NotSupportedException(refusal));
        }
    }
}
