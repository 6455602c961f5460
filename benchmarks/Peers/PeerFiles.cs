using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Seismic.Benchmarks.Peers;

/// <summary>Inputs in the narrow forms that the peers need.</summary>
internal static class PeerFiles
{
    /// <summary>SU with whole metres and no scalar, and CMPs numbered at 12.5 m.</summary>
    public static void WriteSu(string path, IEnumerable<Gather> gathers) =>
        WriteSu(
            path,
            gathers.First().Time.Step,
            gathers.SelectMany(gather =>
                gather.Positions.Select((position, i) => (Words(position), gather.Trace(i).ToArray()))
            )
        );

    /// <summary>SU from each trace's samples, and the four-byte words of its header by their first byte.</summary>
    public static void WriteSu(
        string path,
        double interval,
        IEnumerable<((int Byte, double Value)[] Words, float[] Samples)> traces
    )
    {
        using var file = File.Create(path);
        var header = new byte[240];
        foreach (var (words, samples) in traces)
        {
            (int Byte, double Value)[] shorts = [(29, 1), (71, 1), (115, samples.Length), (117, 1e6 * interval)];
            Array.ForEach(words, word =>
                BinaryPrimitives.WriteInt32LittleEndian(header.AsSpan(word.Byte - 1), (int)Math.Round(word.Value))
            );
            Array.ForEach(shorts, word =>
                BinaryPrimitives.WriteInt16LittleEndian(header.AsSpan(word.Byte - 1), (short)Math.Round(word.Value))
            );
            file.Write(header);
            file.Write(MemoryMarshal.AsBytes(samples.AsSpan()));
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

    private static (int, double)[] Words(TracePosition trace) =>
        [
            (9, trace.SourceX + 1),
            (21, (trace.Midpoint / 12.5) + 1000),
            (37, trace.Offset),
            (73, trace.SourceX),
            (81, trace.ReceiverX),
        ];
}
