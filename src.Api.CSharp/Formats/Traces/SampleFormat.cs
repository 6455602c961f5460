using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Seismic.Api.Formats;

/// <summary>One of SEG-Y's encodings of a sample, by its code in the binary header.</summary>
internal sealed record SampleFormat(int Code, int Size, bool Unsigned, string Name)
{
    public static readonly SampleFormat Ibm = new(1, 4, false, "4-byte IBM float");
    public static readonly SampleFormat Ieee = new(5, 4, false, "4-byte IEEE float");
    private static readonly SampleFormat Double = new(6, 8, false, "8-byte IEEE float");

    private static readonly SampleFormat[] All =
    [
        Ibm,
        Ieee,
        Double,
        Integer(2, 4, false),
        Integer(3, 2, false),
        Integer(7, 3, false),
        Integer(8, 1, false),
        Integer(9, 8, false),
        Integer(10, 4, true),
        Integer(11, 2, true),
        Integer(12, 8, true),
        Integer(15, 3, true),
        Integer(16, 1, true),
    ];

    /// <summary>Whether samples can have more digits than a 4-byte float.</summary>
    public bool ExceedsFloat => Size >= 4 && this != Ibm && this != Ieee;

    public bool IsInteger => Code is not (1 or 5 or 6);

    public static SampleFormat? Find(long code) => Array.Find(All, format => format.Code == code);

    /// <summary>Decodes as many samples as <paramref name="bytes"/> holds.</summary>
    public void Decode(ReadOnlySpan<byte> bytes, bool littleEndian, Span<float> samples)
    {
        var swap = littleEndian != BitConverter.IsLittleEndian;
        samples = samples[..(bytes.Length / Size)];
        if (Size == 4 && !Unsigned)
        {
            DecodeWords(MemoryMarshal.Cast<byte, int>(bytes), swap, samples);
        }
        else if (Size == 2 && !Unsigned)
        {
            DecodeShorts(MemoryMarshal.Cast<byte, short>(bytes), swap, samples);
        }
        else
        {
            for (var i = 0; i < samples.Length; i++)
            {
                var field = new HeaderField((i * Size) + 1, Size, Unsigned);
                samples[i] =
                    Code == Double.Code ? (float)field.ReadReal(bytes, littleEndian)
                    : Unsigned ? (ulong)field.Read(bytes, littleEndian)
                    : (float)field.Read(bytes, littleEndian);
            }
        }
    }

    public static float FromIbm(int word) => FromIbm(new Vector<int>(word))[0];

    private static SampleFormat Integer(int code, int size, bool unsigned) =>
        new(code, size, unsigned, $"{size}-byte {(unsigned ? "unsigned " : string.Empty)}integer");

    private static void DecodeShorts(ReadOnlySpan<short> shorts, bool swap, Span<float> samples)
    {
        var i = 0;
        for (; i + Vector<short>.Count <= shorts.Length; i += Vector<short>.Count)
        {
            var stored = new Vector<short>(shorts[i..]);
            Vector.Widen(swap ? (stored << 8) | (stored >>> 8) : stored, out var low, out var high);
            Vector.ConvertToSingle(low).CopyTo(samples[i..]);
            Vector.ConvertToSingle(high).CopyTo(samples[(i + Vector<int>.Count)..]);
        }

        for (; i < shorts.Length; i++)
        {
            samples[i] = swap ? BinaryPrimitives.ReverseEndianness(shorts[i]) : shorts[i];
        }
    }

    /// <summary>
    /// An IBM float is a 24-bit fraction times 16^(e − 64), that is, an integer times 2^(4e − 280). The power is
    /// applied in two halves, each a valid IEEE number, so that underflow and overflow come out as they should.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> FromIbm(Vector<int> words)
    {
        // Where it lies, e is already 2e in the place of an IEEE exponent.
        var exponent = (words & new Vector<int>(0x7F << 24)) - new Vector<int>((140 - 127) << 23);
        var half = Vector.AsVectorSingle(Vector.Max(exponent, Vector<int>.Zero));
        var magnitude = Vector.ConvertToSingle(words & new Vector<int>(0xFFFFFF)) * half * half;
        return magnitude | Vector.AsVectorSingle(words & new Vector<int>(int.MinValue));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Swapped(Vector<int> words)
    {
        var halves = Vector.AsVectorInt16((words << 16) | (words >>> 16));
        return Vector.AsVectorInt32((halves << 8) | (halves >>> 8));
    }

    private void DecodeWords(ReadOnlySpan<int> words, bool swap, Span<float> samples)
    {
        var (ibm, ieee) = (Code == Ibm.Code, Code == Ieee.Code);
        var blocks = MemoryMarshal.Cast<int, Vector<int>>(words);
        var decoded = MemoryMarshal.Cast<float, Vector<float>>(samples)[..blocks.Length];
        for (var k = 0; k < blocks.Length; k++)
        {
            var block = swap ? Swapped(blocks[k]) : blocks[k];
            decoded[k] =
                ibm ? FromIbm(block)
                : ieee ? Vector.AsVectorSingle(block)
                : Vector.ConvertToSingle(block);
        }

        for (var i = blocks.Length * Vector<int>.Count; i < words.Length; i++)
        {
            var word = swap ? BinaryPrimitives.ReverseEndianness(words[i]) : words[i];
            samples[i] =
                ibm ? FromIbm(word)
                : ieee ? BitConverter.Int32BitsToSingle(word)
                : word;
        }
    }
}
