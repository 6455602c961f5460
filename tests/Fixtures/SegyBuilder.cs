using System.Text;

namespace Seismic.Tests.Fixtures;

/// <summary>A header word: its first byte as the SEG-Y standard numbers it, its size and its value.</summary>
public readonly record struct Word(int Byte, int Size, long Value);

/// <summary>Writes SEG-Y and SU byte by byte from the standard, sharing nothing with the product's writer.</summary>
public sealed record SegyBuilder
{
    public int Traces { get; init; } = 12;

    public int Samples { get; init; } = 50;

    public int Format { get; init; } = 5;

    public bool Little { get; init; }

    public bool Su { get; init; }

    public Word[] Binary { get; init; } = [];

    public byte[] ExtendedText { get; init; } = [];

    public byte[]? Text { get; init; }

    public byte[] Trailer { get; init; } = [];

    public int Extensions { get; init; }

    /// <summary>By default three shots, 50 m apart, of four receivers 25 m apart.</summary>
    public Func<int, Word[]> Geometry { get; init; } =
        trace => Between(50 * (trace / 4), (50 * (trace / 4)) + (25 * (1 + (trace % 4))));

    public Func<int, Word[]> Words { get; init; } = _ => [];

    public Func<int, int>? Length { get; init; }

    public Func<int, int, double> Sample { get; init; } = (trace, i) => ((7 * trace) + i) % 100;

    public static Word[] Between(long source, long receiver) =>
        [new(37, 4, receiver - source), new(73, 4, source), new(81, 4, receiver)];

    public static double Ricker(double time) =>
        Math.Pow(Math.PI * 25 * time, 2) is var square && square < 30 ? (1 - (2 * square)) * Math.Exp(-square) : 0;

    /// <summary>Flat reflectors at 0.5, 0.8 and 1.1 s under 2000 m/s, in 21 end-on shots of 24 receivers.</summary>
    public static SegyBuilder FlatLine() =>
        new()
        {
            Traces = 21 * 24,
            Samples = 350,
            Geometry = trace => Between(50 * (trace / 24), (50 * (trace / 24)) + (25 * (1 + (trace % 24)))),
            Sample = (trace, i) =>
                new[] { 0.5, 0.8, 1.1 }.Sum(t0 =>
                    Ricker((0.004 * i) - double.Hypot(t0, 25 * (1 + (trace % 24)) / 2000.0))
                ),
        };

    public byte[] Build()
    {
        var file = new List<byte>();
        if (!Su)
        {
            var header = Block(3600, [new(3217, 2, 4000), new(3221, 2, Samples), new(3225, 2, Format), .. Binary]);
            CodePagesEncodingProvider.Instance.GetEncoding(37)!.GetBytes("C 1 A TEST LINE".PadRight(3200), header);
            Text?.CopyTo(header, 0);
            file.AddRange([.. header, .. ExtendedText]);
        }

        for (var trace = 0; trace < Traces; trace++)
        {
            var length = Length?.Invoke(trace) ?? Samples;
            file.AddRange(
                Block(
                    240 * (1 + Extensions),
                    [
                        new(1, 4, trace + 1),
                        new(29, 2, 1),
                        new(115, 2, length),
                        new(117, 2, 4000),
                        .. Geometry(trace),
                        .. Words(trace),
                    ]
                )
            );
            for (var i = 0; i < length; i++)
            {
                file.AddRange(Encode(Sample(trace, i)));
            }
        }

        return [.. file, .. Trailer];
    }

    private static long Ibm(double value)
    {
        var exponent = value == 0 ? -64 : (int)Math.Floor(Math.Log2(Math.Abs(value)) / 4) + 1;
        return (value < 0 ? 1L << 31 : 0)
            + ((long)(exponent + 64) << 24)
            + (long)(Math.Abs(value) / Math.Pow(16, exponent) * (1 << 24));
    }

    private byte[] Encode(double value) =>
        Format switch
        {
            1 => Bytes(Ibm(value), 4),
            5 => Bytes(BitConverter.SingleToInt32Bits((float)value), 4),
            6 => Bytes(BitConverter.DoubleToInt64Bits(value), 8),
            _ => Bytes(
                (long)value,
                Format switch
                {
                    8 or 16 => 1,
                    3 or 11 => 2,
                    7 or 15 => 3,
                    2 or 10 => 4,
                    _ => 8,
                }
            ),
        };

    private byte[] Bytes(long value, int size) =>
        [.. Enumerable.Range(0, size).Select(k => (byte)(value >> (8 * (Little ? k : size - 1 - k))))];

    private byte[] Block(int size, Word[] words)
    {
        var block = new byte[size];
        Array.ForEach(words, word => Bytes(word.Value, word.Size).CopyTo(block, word.Byte - 1));
        return block;
    }
}
