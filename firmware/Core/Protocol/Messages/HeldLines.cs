namespace XorPod.Core.Protocol.Messages;

/// <summary>What an output does when it is let go of and pulled weakly. The numbers go on the wire.</summary>
internal enum LineLevel
{
    Free = 0,
    HeldLow = 1,
    HeldHigh = 2,
}

/// <summary>The levels of the bus's outputs. A resistor holds a line as well as a short does, so these only explain a failure.</summary>
internal sealed class HeldLines
{
    public LineLevel Clock;
    public LineLevel Mosi;
    public LineLevel Enable;

    /// <summary>A <see cref="LineLevel"/> for each address line or chip select.</summary>
    public int[] Selects = new int[0];

    public static HeldLines Read(MessageReader fields) => new()
    {
        Clock = (LineLevel)fields.ReadByte(),
        Mosi = (LineLevel)fields.ReadByte(),
        Enable = (LineLevel)fields.ReadByte(),
        Selects = fields.ReadNumbers(),
    };

    public void Write(MessageWriter fields)
    {
        fields.WriteByte((int)Clock);
        fields.WriteByte((int)Mosi);
        fields.WriteByte((int)Enable);
        fields.WriteNumbers(Selects);
    }
}
