using System.Text.Json;

namespace XorPod.Cli.Tests.Commands;

internal static class JsonFields
{
    public static long Number(this JsonElement element, string name) => element.GetProperty(name).GetInt64();

    public static string Text(this JsonElement element, string name) => element.GetProperty(name).GetString();

    public static JsonElement[] Items(this JsonElement element, string name) => [.. element.GetProperty(name).EnumerateArray()];

    public static int[] Numbers(this JsonElement element, string name) => [.. element.Items(name).Select(item => item.GetInt32())];

    public static JsonElement Chip(this JsonElement element, int socket) =>
        element.Items("chips").Single(chip => chip.Number("socket") == socket);
}
