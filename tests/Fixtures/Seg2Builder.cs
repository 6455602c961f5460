namespace Seismic.Tests.Fixtures;

/// <summary>Writes SEG-2 byte by byte from the standard. Sample i of trace k is <see cref="Sample"/>.</summary>
public sealed record Seg2Builder(int Format = 4, bool Little = true)
{
    public const int Traces = 3;
    public const int Samples = 8;

    public string Units { get; init; } = "METERS";

    public Func<int, string[]> Keywords { get; init; } = _ => [];

    public static int Sample(int trace, int i) => 8 * ((10 * trace) + i - 12);

    public byte[] Build()
    {
        var (strings, blocks) = (Strings([$"UNITS {Units}"]), Enumerable.Range(0, Traces).Select(Block).ToArray());
        var pointers = Enumerable
            .Range(0, Traces)
            .SelectMany(k => Bytes(32 + (4 * Traces) + strings.Length + blocks[..k].Sum(block => block.Length), 4));
        return
        [
            .. Bytes(0x3A55, 2),
            .. Bytes(1, 2),
            .. Bytes(4 * Traces, 2),
            .. Bytes(Traces, 2),
            1,
            0,
            0,
            1,
            10,
            .. new byte[19],
            .. pointers,
            .. strings,
            .. blocks.SelectMany(block => block),
        ];
    }

    private byte[] Block(int trace)
    {
        var strings = Strings(["SAMPLE_INTERVAL 0.0000625", .. Keywords(trace)]);
        byte[] data = [.. Enumerable.Range(0, Samples).SelectMany(i => Encode(Sample(trace, i), i))];
        return
        [
            .. Bytes(0x4422, 2),
            .. Bytes(32 + strings.Length, 2),
            .. Bytes(data.Length, 4),
            .. Bytes(Samples, 4),
            (byte)Format,
            .. new byte[19],
            .. strings,
            .. data,
        ];
    }

    /// <summary>The 20-bit samples of a group get the exponents 0 to 3, and mantissas in one's complement.</summary>
    private byte[] Encode(int value, int i) =>
        Format switch
        {
            1 => Bytes(value, 2),
            2 => Bytes(value, 4),
            3 =>
            [
                .. i % 4 == 0 ? Bytes(0x3210, 2) : [],
                .. Bytes(value < 0 ? ~(-value >> (i % 4)) : value >> (i % 4), 2),
            ],
            4 => Bytes(BitConverter.SingleToInt32Bits(value), 4),
            _ => Bytes(BitConverter.DoubleToInt64Bits(value), 8),
        };

    private byte[] Strings(string[] texts) =>
        [.. texts.SelectMany(text => (byte[])[.. Bytes(text.Length + 3, 2), .. text.Select(c => (byte)c), 0]), 0, 0];

    private byte[] Bytes(long value, int size) =>
        [.. Enumerable.Range(0, size).Select(k => (byte)(value >> (8 * (Little ? k : size - 1 - k))))];
}
