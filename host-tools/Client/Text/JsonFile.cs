using System.Text.Json;
using System.Text.Json.Serialization;

namespace XorPod.Client.Text;

/// <summary>Parses and makes the text of JSON files, allowing for the comments and trailing commas of one edited by hand.</summary>
internal static class JsonFile
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        WriteIndented = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    /// <param name="what">What the file should be, for the error: "a layout".</param>
    public static T Parse<T>(string text, string path, string what)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(text, Options) ?? throw new FormatException($"{path} is not {what}: it holds only null.");
        }
        catch (JsonException error)
        {
            string cause = error.Message.Split("missing required properties") is [_, string names]
                ? $"it lacks {names[(names.IndexOf(':') + 1)..].Trim(' ', '.')}"
                : "the JSON is broken or a value has the wrong type";
            throw new FormatException($"{path} is not {what}: {cause} (line {error.LineNumber + 1}, at {error.Path}).", error);
        }
    }

    public static string TextOf<T>(T document) => JsonSerializer.Serialize(document, Options) + "\n";
}
