using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Seismic.Api.Formats;

/// <summary>A number in a header: its first byte, counting from 1 as the SEG-Y standard does, and its size.</summary>
internal readonly record struct HeaderField(int Byte, int Size, bool Unsigned = false)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Read(ReadOnlySpan<byte> header, bool littleEndian)
    {
        var bytes = header.Slice(Byte - 1, Size);
        return (Size, Unsigned, littleEndian) switch
        {
            (4, false, false) => BinaryPrimitives.ReadInt32BigEndian(bytes),
            (4, false, true) => BinaryPrimitives.ReadInt32LittleEndian(bytes),
            (2, false, false) => BinaryPrimitives.ReadInt16BigEndian(bytes),
            (2, false, true) => BinaryPrimitives.ReadInt16LittleEndian(bytes),
            _ => ReadAny(bytes, littleEndian),
        };
    }

    public double ReadReal(ReadOnlySpan<byte> header, bool littleEndian) =>
        Size == 8
            ? BitConverter.Int64BitsToDouble(Read(header, littleEndian))
            : BitConverter.Int32BitsToSingle((int)Read(header, littleEndian));

    /// <summary>Writes big-endian, the order in which headers are held while they are built.</summary>
    public void Write(Span<byte> header, long value)
    {
        Span<byte> whole = stackalloc byte[8];
        BinaryPrimitives.WriteInt64BigEndian(whole, value);
        whole[(8 - Size)..].CopyTo(header[(Byte - 1)..]);
    }

    public void WriteReal(Span<byte> header, double value) =>
        Write(header, Size == 8 ? BitConverter.DoubleToInt64Bits(value) : BitConverter.SingleToInt32Bits((float)value));

    /// <summary>
    /// Reverses the bytes of consecutive numbers of one size, from byte <paramref name="first"/> to byte
    /// <paramref name="last"/>.
    /// </summary>
    public static void Swap(Span<byte> header, int first, int last, int size)
    {
        for (var start = first - 1; start < last; start += size)
        {
            header.Slice(start, size).Reverse();
        }
    }

    private long ReadAny(ReadOnlySpan<byte> bytes, bool littleEndian)
    {
        var value = 0L;
        for (var i = 0; i < Size; i++)
        {
            value = (value << 8) | bytes[littleEndian ? Size - 1 - i : i];
        }

        var unused = 64 - (8 * Size);
        return Unsigned ? value : value << unused >> unused;
    }
}
