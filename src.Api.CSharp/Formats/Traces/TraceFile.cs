using System.Buffers;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>
/// An open SEG-Y or SU file. Headers are scanned once; samples are read when asked for, from any thread.
/// </summary>
internal sealed partial class TraceFile
{
    public const double MetresPerFoot = 0.3048;

    /// <summary>The memory that the facts of a trace and the geometry built from them take.</summary>
    private const double BytesPerTrace = 300;

    private readonly ReadOptions _options;
    private readonly HeaderMap _map;

    public TraceFile(InputFile input, ReadOptions options, CancellationToken cancellation)
    {
        Input = input;
        _options = options;
        Layout = new LayoutDetector(input).Detect(options);
        Preamble = Layout.Format == FileFormat.Segy ? input.ReadAtMost(0, FileHeader.Size) : [];
        _map = new HeaderMap(input, Layout, options.Headers);
        MemoryBudget.Require(
            $"{input.Path}: a file of {Layout.Count} traces",
            Layout.Count * BytesPerTrace,
            "Cut it into parts."
        );
        Facts = new TraceFacts[Layout.Count];
        var header = new byte[Layout.HeaderSize];
        for (var trace = 0; trace < Facts.Length; trace++)
        {
            cancellation.ThrowIfCancellationRequested();
            input.Read(Layout.PositionOf(trace), header);
            Facts[trace] = TraceFacts.Parse(header, Layout, _map);
        }

        if (Layout.Encoding == SampleFormat.Ibm && LooksLikeIeee())
        {
            Warn("the samples are labelled IBM floats but are IEEE floats, and are read as IEEE.");
            Layout = Layout with { Encoding = SampleFormat.Ieee };
        }

        ReportSampleCounts();
        InDepth = IsInDepth();
        Vertical = VerticalAxis();
    }

    public InputFile Input { get; }

    public TraceLayout Layout { get; }

    /// <summary>The file header of SEG-Y; empty for SU.</summary>
    public byte[] Preamble { get; }

    public TraceFacts[] Facts { get; }

    /// <summary>The time or depth axis that holds every live trace at its own delay.</summary>
    public Axis Vertical { get; }

    public bool InFeet => Binary(FileHeader.MeasurementSystem) == 2;

    public string Text =>
        Preamble.Length == 0 ? string.Empty : FileHeader.DecodeText(Preamble.AsSpan(0, FileHeader.TextSize));

    private bool InDepth { get; }

    /// <summary>Headers count time in milliseconds and depth in metres or feet.</summary>
    private double DelayUnit =>
        !InDepth ? 1e-3
        : InFeet ? MetresPerFoot
        : 1;

    public void Warn(string message) => _options.Warn($"{Input.Path}: {message}");

    /// <summary>The indices of the traces that are neither dead nor auxiliary.</summary>
    public int[] LiveTraces()
    {
        var (live, count) = (new int[Facts.Length], 0);
        for (var trace = 0; trace < Facts.Length; trace++)
        {
            live[count] = trace;
            count += Facts[trace].IsAuxiliary ? 0 : 1;
        }

        return live[..count];
    }

    /// <summary>
    /// One trace header, big-endian whatever the file's order, and with its geometry at the standard bytes.
    /// </summary>
    public byte[] ReadHeader(int trace)
    {
        var stored = Input.ReadAtMost(Layout.PositionOf(trace), Layout.HeaderSize);
        var header = stored[..TraceHeader.Size];
        if (Layout.LittleEndian)
        {
            TraceHeader.Swap(header, Layout.Format);
        }

        if (!_map.IsStandard)
        {
            _map.Standardise(stored, header);
        }

        return header;
    }

    /// <summary>The samples as they are stored, followed by zeros.</summary>
    public void ReadStored(int trace, Span<float> samples)
    {
        var count = Math.Min(Layout.SamplesOf(trace), samples.Length);
        var rented = ArrayPool<byte>.Shared.Rent(count * Layout.Encoding.Size);
        var bytes = rented.AsSpan(0, count * Layout.Encoding.Size);
        Input.Read(Layout.PositionOf(trace) + Layout.HeaderSize, bytes);
        Layout.Encoding.Decode(bytes, Layout.LittleEndian, samples);
        samples[count..].Clear();
        ArrayPool<byte>.Shared.Return(rented);
    }

    /// <summary>
    /// The samples on <see cref="Vertical"/>, shifted to the nearest sample if the trace starts later.
    /// </summary>
    public void ReadAligned(int trace, Span<float> samples)
    {
        var shift = Vertical.Count == Layout.Samples ? 0 : Vertical.Nearest(Facts[trace].Delay * DelayUnit);
        samples[..shift].Clear();
        ReadStored(trace, samples[shift..]);
    }

    private long Binary(HeaderField field) => Preamble.Length == 0 ? 0 : field.Read(Preamble, Layout.LittleEndian);

    /// <summary>
    /// The first hexadecimal digit of an IBM fraction is never 0, while in IEEE bits it is 0 about one time in 16.
    /// Writers that do not normalise at all leave far more zeros than that.
    /// </summary>
    private bool LooksLikeIeee()
    {
        int nonzero = 0,
            unnormalised = 0;
        for (var trace = 0; trace < Facts.Length; trace += Math.Max(1, Facts.Length / 64))
        {
            var bytes = Input.ReadAtMost(
                Layout.PositionOf(trace) + Layout.HeaderSize,
                4 * Math.Min(Layout.SamplesOf(trace), 4096)
            );
            for (var i = 0; i < bytes.Length; i += 4)
            {
                var fraction = new HeaderField(i + 1, 4).Read(bytes, Layout.LittleEndian) & 0xFFFFFF;
                nonzero += fraction != 0 ? 1 : 0;
                unnormalised += fraction is > 0 and < 0x100000 ? 1 : 0;
            }
        }

        return unnormalised >= 8 && unnormalised > 0.02 * nonzero && unnormalised < 0.2 * nonzero;
    }

    [GeneratedRegex(@"\bDOMAIN\s*[:=]\s*DEPTH\b", RegexOptions.IgnoreCase)]
    private static partial Regex DepthDomain();

    private bool IsInDepth()
    {
        if (
            _options.InDepth
            || Array.Find(Facts, facts => !facts.IsAuxiliary).Kind
                == (Layout.Format == FileFormat.Su ? TraceHeader.SuDepthData : TraceHeader.SegyDepthData)
        )
        {
            return true;
        }

        var stated = Text.Contains("DOMAIN", StringComparison.OrdinalIgnoreCase) && DepthDomain().IsMatch(Text);
        if (stated)
        {
            Warn(
                "the text header gives the domain as depth, so the file is read in depth, with 1 ms as one unit of length."
            );
        }

        return stated;
    }

    private void ReportSampleCounts()
    {
        if (Layout.Boundaries is not null)
        {
            Warn($"the traces vary in length, and are padded with zeros to {Layout.Samples} samples.");
            return;
        }

        foreach (
            var (where, count) in new[]
            {
                ("binary header says", Binary(FileHeader.Samples)),
                ("trace headers say", (long)Facts[0].Samples),
            }
        )
        {
            if (count != 0 && count != Layout.Samples && Layout.Samples <= ushort.MaxValue)
            {
                Warn(
                    $"the {where} {count} samples per trace, but the file's size shows {Layout.Samples}, which is used."
                );
            }
        }
    }

    private Axis VerticalAxis()
    {
        var step = _options.Interval ?? StoredInterval();
        var (earliest, latest, unit) = (double.PositiveInfinity, double.NegativeInfinity, DelayUnit);
        foreach (var trace in LiveTraces() is { Length: > 0 } live ? live : [0])
        {
            (earliest, latest) = (
                Math.Min(earliest, Facts[trace].Delay * unit),
                Math.Max(latest, Facts[trace].Delay * unit)
            );
        }

        var first =
            InDepth && Layout.Format == FileFormat.Su ? TraceHeader.SuFirst.ReadReal(ReadHeader(0), false) : earliest;
        var extra = Math.Round((latest - earliest) / step);
        if (!double.IsFinite(first) || extra > (10.0 * Layout.Samples) + 10000)
        {
            throw Input.Error(
                "the recording delays (bytes 109-110) differ by far more than the traces' length, so the headers are probably damaged."
            );
        }

        if (extra > 0)
        {
            Warn(
                FormattableString.Invariant(
                    $"the traces start at different times, from {earliest:G6} to {latest:G6} {(InDepth ? "m" : "s")}, and are put on one axis."
                )
            );
        }

        return new Axis(InDepth ? Quantity.Depth : Quantity.Time, first, step, Layout.Samples + (int)extra);
    }

    private double StoredInterval()
    {
        if (
            InDepth
            && Layout.Format == FileFormat.Su
            && TraceHeader.SuStep.ReadReal(ReadHeader(0), false) is > 0 and < 1e6 and var depthStep
        )
        {
            return (double)(decimal)(float)depthStep;
        }

        var extended =
            Preamble.Length > 0 && Preamble[FileHeader.Revision.Byte - 1] == 2
                ? FileHeader.ExtendedInterval.ReadReal(Preamble, Layout.LittleEndian)
                : 0;
        var binary = extended is > 1e-6 and < 1e9 ? extended : Binary(FileHeader.Interval);
        var stated = Array.Find(Facts, facts => facts.Interval != 0).Interval;
        var other = Array.Find(Facts, facts => facts.Interval != 0 && facts.Interval != stated).Interval;
        if (binary == 0 && (stated == 0 || other != 0))
        {
            throw Input.Error(
                $"{(stated == 0 ? "no header gives the sample interval" : "the trace headers give different sample intervals")}. Pass it with --interval."
            );
        }

        if (binary != 0 && stated != 0 && (other != 0 || Math.Abs(stated - binary) >= 1))
        {
            Warn(
                FormattableString.Invariant(
                    $"the trace headers' sample interval disagrees with the binary header's {binary:G6} microseconds, which is used."
                )
            );
        }

        return Math.Round((binary != 0 ? binary : stated) * DelayUnit / 1000, 15);
    }
}
