namespace XorPod.Core.Protocol.Messages;

/// <summary>The forecast of a growth on the wire. New fields go last.</summary>
internal static class ForecastMessage
{
    public static void Write(MessageWriter fields, GrowthForecast forecast)
    {
        fields.WriteInt32(forecast.CapacityBlocks);
        fields.WriteInt32(forecast.SizeBlocks);
        fields.WriteInt64(forecast.ChipBytes);
        fields.WriteInt32(forecast.BlocksToMove);
        fields.WriteInt32(forecast.HeapBytes);
        fields.WriteInt32(forecast.BlocksToDrop);
    }

    public static GrowthForecast Read(MessageReader fields) => new()
    {
        CapacityBlocks = fields.ReadInt32(),
        SizeBlocks = fields.ReadInt32(),
        ChipBytes = fields.ReadInt64(),
        BlocksToMove = fields.ReadInt32(),
        HeapBytes = fields.ReadInt32(),
        BlocksToDrop = fields.ReadInt32(),
    };
}
