using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace XorPod.Analysis.Layouts;

/// <summary>Reads 21 as scripts write it: also as 21.0 and as "21".</summary>
internal sealed class WholeNumberConverter : JsonConverter<int>
{
    public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        string text = JsonElement.ParseValue(ref reader).ToString();
        return int.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out int number)
            ? number
            : throw new JsonException(null, new FormatException($"must be a whole number, not '{text[..Math.Min(text.Length, 20)]}'"));
    }

    public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
}
