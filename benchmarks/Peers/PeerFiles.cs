using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Seismic.Benchmarks.Peers;

/// <summary>Inputs in the narrow forms that the peers need.</summary>
internal static class PeerFiles
{
    /// <summary>SU with whole metres and no scalar, and CMPs numbered at 12.5 m.</summary>
    public static void WriteSu(string path, IEnumerable<Gather> gathers)
    {
        using var file = File.Create(path);
        var header = new byte[240];
        foreach (var gather in gathers)
        {
            foreach (var (i, position) in gather.Positions.Index())
            {
                (int Byte, double Value)[] words =
                [
                    (9, position.SourceX + 1),
                    (21, (position.Midpoint / 12.5) + 1000),
                    (37, position.Offset),
                    (73, position.SourceX),
                    (81, position.ReceiverX),
                ];
                (int Byte, double Value)[] shorts =
                [
                    (29, 1),
                    (71, 1),
                    (115, gather.Time.Count),
                    (117, 1e6 * gather.Time.Step),
                ];
                Array.ForEach(words, word =>
                    BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(word.Byte - 1), (int)Math.Round(word.Value))
                );
                Array.ForEach(shorts, word =>
                    BinaryPrimitives.WriteInt16LittleEndian(header.AsSpan(word.Byte - 1), (short)Math.Round(word.Value))
                );
                file.Write(header);
                file.Write(MemoryMarshal.AsBytes(gather.Trace(i)));
            }
        }
    }

    public static void WriteFloats(string path, IEnumerable<float> values) =>
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(values.ToArray().AsSpan()));

    /// <summary>A stack in SEG-Y, of random IBM floats between 1/16 and 1.</summary>
    public static void WriteIbm(string path, int traces, int samples)
    {
        var (random, head, trace) = (new Random(1), new byte[3600], new byte[240 + (4 * samples)]);
        Array.Fill(head, (byte)0x40, 0, 3200);
        foreach (
            var (bytes, at, value) in new[]
            {
                (head, 3217, 4000),
                (head, 3221, samples),
                (head, 3225, 1),
                (trace, 29, 1),
                (trace, 115, samples),
                (trace, 117, 4000),
            }
        )
        {
            BinaryPrimitives.WriteInt16BigEndian(bytes.AsSpan(at - 1), (short)value);
        }

        using var file = File.Create(path);
        file.Write(head);
        for (var k = 0; k < traces; k++)
        {
            BinaryPrimitives.WriteInt32BigEndian(trace.AsSpan(72), 25 * k);
            BinaryPrimitives.WriteInt32BigEndian(trace.AsSpan(80), 25 * k);
            for (var i = 0; i < samples; i++)
            {
                BinaryPrimitives.WriteInt32BigEndian(
                    trace.AsSpan(240 + (4 * i)),
                    0x40000000 | random.Next(0x100000, 0x1000000) | (random.Next(2) << 31)
                );
            }

            file.Write(trace);
        }
    }
}
