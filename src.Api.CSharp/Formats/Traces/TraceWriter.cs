using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace Seismic.Api.Formats;

/// <summary>Writes big-endian SEG-Y or little-endian SU, with IEEE samples and traces of one length.</summary>
internal sealed class TraceWriter
{
    private readonly Stream _stream;
    private readonly FileFormat _format;
    private readonly Axis _vertical;
    private readonly TraceFile? _origin;
    private readonly byte[] _trace;

    // The form in which the origin's headers reach this writer: big-endian, standard and without extensions.
    private readonly TraceLayout? _held;
    private readonly HeaderMap? _heldMap;
    private readonly bool _runsEast;

    /// <summary>
    /// Starts a file whose headers come from <paramref name="origin"/>, or one with these lines of text.
    /// </summary>
    public TraceWriter(Stream stream, FileFormat format, Axis vertical, TraceFile? origin, params string[] text)
    {
        (_stream, _format, _vertical, _origin) = (stream, format, vertical, origin);
        _trace = new byte[TraceHeader.Size + (sizeof(float) * vertical.Count)];
        if (origin is not null)
        {
            _held = origin.Layout with { LittleEndian = false, Extensions = 0 };
            _heldMap = new HeaderMap(origin.Input, _held, []);
            _runsEast = Array.TrueForAll(origin.Facts, facts =>
                facts.Units <= 1 && facts.Midpoint.Y == origin.Facts[0].Midpoint.Y
            );
        }

        if (format == FileFormat.Segy)
        {
            WriteFileHeader(text);
        }
        else if (vertical.Count > ushort.MaxValue || !(InDepth || IntervalFits))
        {
            throw new ArgumentException(
                $"SU holds at most 65535 samples, at a whole number of microseconds up to 65535, so it cannot hold the axis {vertical}. Write SEG-Y or RSF."
            );
        }
    }

    private bool InDepth => _vertical.Quantity == Quantity.Depth;

    private bool KeepsFeet => _format == FileFormat.Segy && _origin is { InFeet: true };

    /// <summary>Milliseconds per second, or the file's unit of depth per metre.</summary>
    private double PerUnit =>
        !InDepth ? 1000
        : KeepsFeet ? 1 / TraceFile.MetresPerFoot
        : 1;

    private double Interval => 1000 * PerUnit * _vertical.Step;

    private bool IntervalFits =>
        Interval <= ushort.MaxValue && Math.Abs(Interval - Math.Round(Interval)) < 1e-6 * Interval;

    /// <summary>A header that gives these positions, to the finest scalar with which they fit.</summary>
    public static byte[] NewHeader(
        LineFrame frame,
        TracePosition position,
        int number,
        int cdp,
        double extent,
        double? across = null
    )
    {
        var header = new byte[TraceHeader.Size];
        TraceHeader.InLine.Write(header, number);
        TraceHeader.InFile.Write(header, number);
        TraceHeader.Cdp.Write(header, cdp);
        TraceHeader.Kind.Write(header, TraceHeader.SeismicData);
        TraceHeader.Offset.Write(header, (long)Math.Round(position.Offset));
        TraceHeader.CoordinateUnits.Write(header, frame.IsGeographic ? 2 : 1);
        var scale = Math.Abs(TraceHeader.ScalarFor(extent));
        TraceHeader.CoordinateScalar.Write(header, TraceHeader.ScalarFor(extent));
        foreach (
            var (x, y, along) in new[]
            {
                (TraceHeader.SourceX, TraceHeader.SourceY, position.SourceX),
                (TraceHeader.ReceiverX, TraceHeader.ReceiverY, position.ReceiverX),
                (TraceHeader.CdpX, TraceHeader.CdpY, position.Midpoint),
            }
        )
        {
            var point = across is { } left ? frame.ToMap(along, left) : frame.ToMap(along);
            x.Write(header, (long)Math.Round(point.X * scale));
            y.Write(header, (long)Math.Round(point.Y * scale));
        }

        return header;
    }

    /// <summary>
    /// Writes a trace that starts at the axis's first sample, with a big-endian header that is used up.
    /// </summary>
    public void Write(byte[] header, ReadOnlySpan<float> samples)
    {
        var delay = _vertical.First * PerUnit;
        var held = TraceHeader.TimeUnit(header, _origin?.Layout.Format ?? _format, false);
        double[] units = _format == FileFormat.Su ? [1] : [held, 1, 0.1, 0.01, 0.001];
        var unit = Array.Find(units, unit =>
            Math.Abs(Math.Round(delay / unit)) <= short.MaxValue
            && Math.Abs((delay / unit) - Math.Round(delay / unit)) < 1e-4
        );
        if (unit == 0 && !(_format == FileFormat.Su && InDepth))
        {
            throw new ArgumentException(
                $"The first sample of the axis {_vertical} does not fit a trace header's delay. Write RSF."
            );
        }

        if (unit != 0 && unit != held)
        {
            ChangeTimeUnit(header, held, unit);
        }

        TraceHeader.Delay.Write(header, unit == 0 ? 0 : (long)Math.Round(delay / unit));
        WriteAtOwnDelay(header, samples);
    }

    /// <summary>Writes a trace whose header already gives its delay.</summary>
    public void WriteAtOwnDelay(byte[] header, ReadOnlySpan<float> samples)
    {
        TraceHeader.Samples.Write(header, _vertical.Count <= ushort.MaxValue ? _vertical.Count : 0);
        TraceHeader.Interval.Write(header, Interval <= ushort.MaxValue ? (long)Math.Round(Interval) : 0);
        if (_origin is null ? _format == FileFormat.Su : _origin.Layout.Format != _format)
        {
            Translate(header);
        }

        if (InDepth)
        {
            if (!TraceHeader.IsAuxiliary(TraceHeader.Kind.Read(header, false)))
            {
                TraceHeader.Kind.Write(
                    header,
                    _format == FileFormat.Su ? TraceHeader.SuDepthData : TraceHeader.SegyDepthData
                );
            }

            if (_format == FileFormat.Su)
            {
                TraceHeader.SuStep.WriteReal(header, _vertical.Step);
                TraceHeader.SuFirst.WriteReal(header, _vertical.First);
            }
        }

        if (_format == FileFormat.Su)
        {
            TraceHeader.Swap(header, _format);
        }

        header.CopyTo(_trace, 0);
        var words = MemoryMarshal.Cast<byte, int>(_trace.AsSpan(TraceHeader.Size));
        MemoryMarshal.Cast<float, int>(samples).CopyTo(words);
        if (BitConverter.IsLittleEndian != (_format == FileFormat.Su))
        {
            BinaryPrimitives.ReverseEndianness(words, words);
        }

        _stream.Write(_trace);
    }

    /// <summary>
    /// Uphole times, statics, lags, the delay and the mutes share one scalar, so they change together. Units are in
    /// milliseconds.
    /// </summary>
    private static void ChangeTimeUnit(byte[] header, double from, double to)
    {
        for (
            var field = TraceHeader.FirstTime;
            field.Byte < TraceHeader.Samples.Byte;
            field = field with { Byte = field.Byte + 2 }
        )
        {
            field.Write(
                header,
                (long)Math.Clamp(Math.Round(field.Read(header, false) * from / to), short.MinValue, short.MaxValue)
            );
        }

        TraceHeader.TimeScalar.Write(header, to < 1 ? -(long)Math.Round(1 / to) : 1);
    }

    /// <summary>
    /// Between SEG-Y and SU, the bytes after 180 change their meaning. SU also has no feet and no scalar for times.
    /// </summary>
    private void Translate(byte[] header)
    {
        if (_format == FileFormat.Su && _origin is not null)
        {
            var facts = TraceFacts.Parse(header, _held!, _heldMap!);
            ChangeTimeUnit(header, TraceHeader.TimeUnit(header, FileFormat.Segy, false), 1);
            var (source, receiver) = (facts.Source, facts.Receiver);
            var onlyMidpoint = source == default && receiver == default && facts.Midpoint != default;
            if (onlyMidpoint)
            {
                // Off the x axis the offset has no known direction, so both stations stay at the midpoint and the
                // offset in its field.
                var half = _runsEast ? facts.Offset / 2.0 : 0;
                (source, receiver) = (
                    facts.Midpoint with
                    {
                        X = facts.Midpoint.X - half,
                    },
                    facts.Midpoint with
                    {
                        X = facts.Midpoint.X + half,
                    }
                );
            }

            var unit = _origin.InFeet && facts.Units <= 1 ? TraceFile.MetresPerFoot : 1;
            if (onlyMidpoint || unit != 1)
            {
                (HeaderField Field, double Value)[] values =
                [
                    (TraceHeader.SourceX, source.X),
                    (TraceHeader.SourceY, source.Y),
                    (TraceHeader.ReceiverX, receiver.X),
                    (TraceHeader.ReceiverY, receiver.Y),
                ];
                var scalar = TraceHeader.ScalarFor(unit * values.Max(entry => Math.Abs(entry.Value)));
                TraceHeader.CoordinateScalar.Write(header, scalar);
                Array.ForEach(values, entry =>
                    entry.Field.Write(header, (long)Math.Round(entry.Value * unit * Math.Abs(scalar)))
                );
            }

            if (_origin.InFeet)
            {
                // The offset, then the elevations and depths.
                for (var field = TraceHeader.Offset; field.Byte < 69; field = field with { Byte = field.Byte + 4 })
                {
                    field.Write(header, (long)Math.Round(field.Read(header, false) * TraceFile.MetresPerFoot));
                }
            }
        }

        header.AsSpan(TraceHeader.SharedWithSu).Clear();
    }

    private void WriteFileHeader(string[] text)
    {
        var inherited = _origin is { Preamble.Length: > 0 };
        var extended = !IntervalFits || _vertical.Count > ushort.MaxValue;
        byte[] header = inherited
            ? [.. _origin!.Preamble]
            : FileHeader.Create(["WRITTEN BY SEISMIC. LENGTHS IN METRES.", .. text], extended);
        var extendedText = inherited
            ? _origin!.Input.ReadAtMost(
                FileHeader.Size,
                (int)((_origin.Layout.Start - FileHeader.Size) / FileHeader.TextSize * FileHeader.TextSize)
            )
            : [];
        if (inherited && _origin!.Layout.LittleEndian)
        {
            FileHeader.Swap(header);
        }

        FileHeader.Interval.Write(header, Interval <= ushort.MaxValue ? (long)Math.Round(Interval) : 0);
        FileHeader.Samples.Write(header, _vertical.Count <= ushort.MaxValue ? _vertical.Count : 0);
        FileHeader.Format.Write(header, SampleFormat.Ieee.Code);
        FileHeader.FixedLength.Write(header, 1);
        FileHeader.ExtendedTexts.Write(header, extendedText.Length / FileHeader.TextSize);
        if (header[FileHeader.Revision.Byte - 1] == 2 || extended)
        {
            header[FileHeader.Revision.Byte - 1] = 2;
            FileHeader.ExtendedSamples.Write(header, _vertical.Count <= ushort.MaxValue ? 0 : _vertical.Count);
            FileHeader.ExtendedInterval.WriteReal(header, IntervalFits ? 0 : Interval);
            FileHeader.ByteOrderMark.Write(header, 0x01020304);
        }
        else
        {
            // IEEE samples came with revision 1.
            FileHeader.Revision.Write(header, 0x0100);
        }

        Array.ForEach(
            [FileHeader.LongExtensions, FileHeader.TraceCount, FileHeader.FirstTrace, FileHeader.Trailers],
            field => field.Write(header, 0)
        );
        _stream.Write(header);
        _stream.Write(extendedText);
    }
}
