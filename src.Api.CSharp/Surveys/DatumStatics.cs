using Seismic.Api.Formats;
using Seismic.Core.Signal;

namespace Seismic.Api.Surveys;

/// <summary>
/// Elevation statics: each source and receiver is moved vertically to one flat datum, through rock of one velocity. A
/// trace is made later by (2 datum − source's height − receiver's height) / velocity.
/// </summary>
internal sealed class DatumStatics
{
    private const double WaterVelocity = 1500;
    private const double UsualRock = 2000;

    /// <summary>Headers hold statics in whole milliseconds, so a smaller one would leave no record of itself.</summary>
    private const double Negligible = 0.0005;

    private readonly TraceSet _set;
    private readonly double _datum;
    private readonly double[] _shifts;

    private DatumStatics(TraceSet set, double datum, double[] shifts, string summary) =>
        (_set, _datum, _shifts, Summary) = (set, datum, shifts, summary);

    /// <summary>The datum, the velocity and the shifts, in words.</summary>
    public string Summary { get; }

    /// <summary>The datum's elevation, m.</summary>
    public double Datum => _datum;

    /// <summary>The velocity of the elevation statics, m/s, if there are any.</summary>
    public double? Velocity { get; private init; }

    /// <summary>The depth of the ground below the datum along a land line, if elevation statics filled it with rock.</summary>
    public Func<double, double>? Ground { get; private init; }

    /// <summary>The statics that prestack traces need, which are reported; null if they need none.</summary>
    public static DatumStatics? Find(TraceSet set, SurveyLayout layout, ITraceSource traces, ReadOptions options)
    {
        var facts = set.Facts;
        if (
            !options.Statics
            || (
                options.DatumElevation is null
                && Array.TrueForAll(facts, trace =>
                    trace.Heights is { SourceElevation: 0, SourceDepth: 0, ReceiverElevation: 0 }
                )
            )
        )
        {
            return null;
        }

        if (Array.Exists(facts, trace => trace.Heights.Corrected))
        {
            if (options.DatumElevation is not null || options.ReplacementVelocity is not null)
            {
                set.Warn(
                    "the headers say that statics have been applied (bytes 103-104), so --datum-elevation and --replacement-velocity are not used."
                );
            }

            return null;
        }

        var surface = Array.ConvertAll(facts, trace => trace.Heights.SourceElevation * set.LengthUnit);
        var receivers = Array.ConvertAll(facts, trace => trace.Heights.ReceiverElevation * set.LengthUnit);
        var towed = Towing.IsTowed(facts, surface, receivers);
        if (!towed)
        {
            TracePosition3D Position(int trace) =>
                layout is VolumeLayout volume
                    ? volume.Positions[trace]
                    : new(new(traces.Positions[trace].SourceX, 0), new(traces.Positions[trace].ReceiverX, 0));
            Borrow(surface, trace => Position(trace).Source, receivers, trace => Position(trace).Receiver);
            Borrow(receivers, trace => Position(trace).Receiver, surface, trace => Position(trace).Source);
        }

        var datum = options.DatumElevation ?? (towed ? 0 : Math.Round(Statistics.median(receivers), 2));

        // A towed gun's wave and its ghost centre on the sea surface, and so do a hydrophone's.
        var ghosted = towed && options.ReplacementVelocity is null;
        if (ghosted)
        {
            set.Warn(
                "the survey is towed. Its ghosts time it from sea level, so the depths of the guns and the streamer get no static. "
                    + "If the ghosts have been removed, --replacement-velocity 1500 applies one, at the 1500 m/s of water."
            );
        }

        var heights = facts.Select(
            (trace, i) => ghosted ? 0 : receivers[i] + surface[i] - (trace.Heights.SourceDepth * set.LengthUnit)
        );
        double[] paths = [.. heights.Select(sum => (2 * datum) - sum)];
        if (paths.Max(Math.Abs) < 0.02)
        {
            return null;
        }

        var (velocity, origin) =
            options.ReplacementVelocity is { } given ? (given, "as given")
            : towed ? (WaterVelocity, "that of water")
            : ChooseVelocity(set, traces);
        var shifts = Array.ConvertAll(paths, path => path / velocity);
        var largest = shifts.Max(Math.Abs);
        if (largest > 0.5 * traces.Time.Step * traces.Time.Count)
        {
            throw set.Error(
                FormattableString.Invariant(
                    $"the elevations and source depths (bytes 41-52) ask for statics of up to {largest:G3} s, over half the record. Check them and their scalar (69-70), or pass --no-statics."
                )
            );
        }

        if (largest <= Negligible)
        {
            return null;
        }

        var range = string.Join(
            " to ",
            new[] { shifts.Min(), shifts.Max() }
                .Select(shift => FormattableString.Invariant($"{1000 * shift:F1}"))
                .Distinct()
        );
        var summary = FormattableString.Invariant(
            $"{range} ms, to a flat datum at an elevation of {datum:G6} m, with {velocity:F0} m/s ({origin})"
        );
        set.Warn(
            $"the traces get elevation statics of {summary}. --datum-elevation, --replacement-velocity and --no-statics change this."
        );
        var ground =
            towed || layout is VolumeLayout ? null : Profile(traces, [.. receivers.Select(height => datum - height)]);
        return new(set, datum, shifts, summary) { Velocity = velocity, Ground = ground };
    }

    /// <summary>The shift that each trace of a survey has had.</summary>
    public static double[] ShiftsOf(Survey survey) =>
        survey is { Statics: { } statics, Stored: { } stored }
            ? Array.ConvertAll(stored, trace => statics._shifts[trace])
            : new double[survey.Positions.Length];

    /// <summary>A survey's statics after a further shift of each trace; null if it has no headers to record them.</summary>
    public static DatumStatics? Adding(Survey survey, double[] more)
    {
        if (survey is not { Set: { } set, Stored: { } stored, Statics: var known })
        {
            return null;
        }

        var shifts = known?._shifts.ToArray() ?? new double[set.Facts.Length];
        for (var trace = 0; trace < stored.Length; trace++)
        {
            shifts[stored[trace]] += more[trace];
        }

        var datum = known?._datum ?? (set.Facts[0].Heights.ReceiverElevation * set.LengthUnit);
        return new(set, datum, shifts, known?.Summary ?? "none") { Velocity = known?.Velocity, Ground = known?.Ground };
    }

    public ITraceSource Apply(ITraceSource traces) => Statics.apply(_shifts, traces);

    /// <summary>
    /// Notes the datum and the shift in a trace's big-endian header, so that the next reader does not shift it again.
    /// </summary>
    public void Record(int trace, byte[] header)
    {
        var datum = (int)
            Math.Round(
                _datum / _set.LengthUnit / TraceHeader.Scaled(1, TraceHeader.ElevationScalar.Read(header, false))
            );
        TraceHeader.ReceiverDatum.Write(header, datum);
        TraceHeader.SourceDatum.Write(header, datum);
        var shift = Math.Round(
            1000 * _shifts[trace] / TraceHeader.TimeUnit(header, _set.Files[0].Layout.Format, false)
        );
        TraceHeader.TotalStatic.Write(
            header,
            shift == 0 && Math.Abs(_shifts[trace]) > Negligible
                ? Math.Sign(_shifts[trace])
                : (long)Math.Clamp(shift, short.MinValue, short.MaxValue)
        );
    }

    /// <summary>A value of each trace's receiver as a function of x, which is straight between them.</summary>
    private static Func<double, double> Profile(ITraceSource traces, double[] values)
    {
        var stations = traces
            .Positions.Select(position => position.ReceiverX)
            .Zip(values)
            .DistinctBy(pair => pair.First)
            .Order()
            .ToArray();
        var (x, value) = (
            Array.ConvertAll(stations, pair => pair.First),
            Array.ConvertAll(stations, pair => pair.Second)
        );
        return at => Core.Numerics.Interpolation.linear(x, value, at);
    }

    private static (double Velocity, string Origin) ChooseVelocity(TraceSet set, ITraceSource traces) =>
        Statistics.median([.. set.Facts.Select(trace => trace.Heights.SubweatheringVelocity * set.LengthUnit)])
            is >= 300
                and <= 8000
                and var stated
            ? (stated, "the headers' subweathering velocity")
        : Statics.refractorVelocity(traces)?.Value is >= 300 and <= 8000 and var measured
            ? (Math.Round(measured), "from the first arrivals")
        : (UsualRock, "assumed, for the file shows none");

    /// <summary>Elevations that were never filled in are taken from the nearest station of the other kind.</summary>
    private static void Borrow(
        double[] missing,
        Func<int, SurfacePoint> at,
        double[] known,
        Func<int, SurfacePoint> knownAt
    )
    {
        if (Array.Exists(missing, height => height != 0) || Array.TrueForAll(known, height => height == 0))
        {
            return;
        }

        var stations = Enumerable
            .Range(0, known.Length)
            .Select(trace => (knownAt(trace).X, knownAt(trace).Y, Height: known[trace]))
            .Distinct()
            .Order()
            .ToList();
        foreach (var station in Enumerable.Range(0, missing.Length).GroupBy(trace => (at(trace).X, at(trace).Y)))
        {
            var height = stations.MinBy(other => double.Hypot(other.X - station.Key.X, other.Y - station.Key.Y)).Height;
            station.ToList().ForEach(trace => missing[trace] = height);
        }
    }
}
