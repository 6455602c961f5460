using Seismic.Api.Formats;
using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>Options of <see cref="Conversion.ToDix"/>. A length that is null is chosen from the data.</summary>
public sealed record DixOptions : JobOptions
{
    /// <summary>1 penalises first differences of the squared velocity, and 2 second differences.</summary>
    public int Order { get; init; } = Dix.defaults.Order;

    /// <summary>Detail shorter than about this is smoothed away, s.</summary>
    public double? TimeLength { get; init; }

    /// <summary>
    /// Detail shorter than about this along the line is smoothed away, m. Zero inverts each trace alone.
    /// </summary>
    public double? LateralLength { get; init; }

    /// <summary>
    /// The confidence in each RMS velocity, on any grid of the same rank that covers it. Zero ignores a value.
    /// </summary>
    public Grid? Weights { get; init; }

    /// <summary>Whether to regularise a section by shaping (Fomel, 2007) instead of by a penalty.</summary>
    public bool Shaping { get; init; }

    /// <summary>A time-migrated section along whose dips the shaping smooths.</summary>
    public Grid? Image { get; init; }
}

/// <summary>Between RMS, interval and depth velocities.</summary>
public static class Conversion
{
    /// <summary>The share of the record beyond which a few picks mark layers, and smoothing would merge those.</summary>
    private const double LongestPickSmoothing = 1.0 / 16;

    /// <summary>
    /// Regularised Dix inversion: the interval velocity in time, on the same grid, which is extended up to time zero if
    /// it starts later. A velocity that was read from sparse picks is smoothed over at least their spacing.
    /// </summary>
    public static DixResult ToDix(
        RmsVelocity velocity,
        DixOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        Require.that(options.Shaping || options.Image is null, "Only shaping can follow the dips of an image.");
        var job = options.Begin("Dix inversion", null, cancellationToken);
        var rms =
            FromTimeZero(velocity.Grid, options) is var grid && grid == velocity.Grid
                ? velocity
                : new RmsVelocity(grid);
        var image = options.Image is null ? null : NonFinite.Zeroed(options.Image, "the image", options);
        DixResult Invert(DixOptions chosen) =>
            options.Shaping
                ? DixShaping.invert(job, Settings(chosen), image.ToOption(), rms)
                : Dix.regularised(job, Settings(chosen), rms);
        var result = Invert(options);

        // Between picks the grid is interpolated, so it shows no errors by which to judge the smoothing.
        if (
            PickSpacing.Known.TryGetValue(velocity, out var spacing)
            && options.LateralLength is null
            && spacing.X > 2 * grid.X.Step
        )
        {
            result = Invert(
                options with
                {
                    TimeLength = options.TimeLength
                        ?? Math.Max(
                            result.TimeLength,
                            Math.Min(spacing.Time, LongestPickSmoothing * grid.Vertical.Last)
                        ),
                    LateralLength = Math.Max(result.LateralLength, spacing.X),
                }
            );
        }

        WarnIf(result.Strengthened, result.TimeLength, options);
        return result;
    }

    /// <summary>Regularised Dix inversion of an RMS velocity on (time, y, x).</summary>
    public static DixVolumeResult ToDixVolume(
        Grid velocity,
        DixOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        Require.that(options.Shaping || options.Image is null, "Only shaping can follow the dips of an image.");
        MemoryBudget.Require(
            "Dix inversion",
            options is { Weights: null, Shaping: false } ? 12 : 40,
            "Cut the volume into parts.",
            [.. velocity.Axes]
        );
        var job = options.Begin("Dix inversion", null, cancellationToken);
        var rms = FromTimeZero(VelocityLimits.volume(Quantity.Time, "RMS velocity", velocity), options);
        var image = options.Image is null ? null : NonFinite.Zeroed(options.Image, "the image", options);
        var result = options.Shaping
            ? DixShaping.volume(job, Settings(options), image.ToOption(), rms)
            : Dix.volume(job, Settings(options), rms);
        WarnIf(result.Strengthened, result.TimeLength, options);
        return result;
    }

    /// <summary>
    /// Dix's formula as it stands, for an RMS velocity on (time, x) or (time, y, x). A warning says where it fails.
    /// </summary>
    public static PlainDix ToPlainDix(
        Grid velocity,
        JobOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        velocity = FromTimeZero(velocity, options);
        var result = Dix.plain(options.Begin("Dix inversion", null, cancellationToken), velocity);
        if (result.Impossible.Values.IndexOf(1) is >= 0 and var first)
        {
            var (time, surface) = (velocity.Vertical, Surface.Of(velocity));
            var place = surface.Position(first / time.Count);
            var y = surface.IsVolume ? FormattableString.Invariant($"y = {place.Y:G6} m, ") : string.Empty;
            options.Warn(
                FormattableString.Invariant(
                    $"Dix's formula gives a negative or impossible squared velocity at {result.Impossible.Values.Count(1)} of {velocity.Values.Length} samples, the first at x = {place.X:G6} m, {y}t = {time[first % time.Count]:G6} s. They are interpolated in time."
                )
            );
        }

        return result;
    }

    /// <summary>The RMS velocity of an interval velocity in time.</summary>
    public static RmsVelocity ToRms(DixVelocity velocity)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return Dix.toRms(velocity);
    }

    /// <summary>Converts to depth along vertical lines. <see cref="TimeDepth"/> follows image rays.</summary>
    /// <param name="velocity">The interval velocity in time.</param>
    /// <param name="z">The depths. By default they reach the last time, with about as many samples.</param>
    public static DepthVelocity ToDepth(DixVelocity velocity, Axis? z = null)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        z ??= TimeDepth.DepthsFor(velocity.Grid);
        MemoryBudget.Require("A velocity model", 1, "Use a coarser --z.", z, velocity.Grid.X);
        return VerticalStretch.toDepth(z, velocity);
    }

    /// <summary>
    /// An RMS velocity that starts late still tells how thick the ground above it is, but its interval velocity would
    /// not. So its first value is continued upward, as that of one layer.
    /// </summary>
    private static Grid FromTimeZero(Grid rms, JobOptions options)
    {
        var time = rms.Vertical;
        var above = Math.Floor((time.First / time.Step) + 1e-6);
        if (time.Quantity != Quantity.Time || above < 1 || time.Count == 1)
        {
            return rms;
        }

        Require.that(above < 1e6, $"The RMS velocity starts too late for its step: its times are {time}.");
        var first = Math.Round(Math.Max(0, time.First - (above * time.Step)), 9);
        Axis[] axes = [Axis.Time(first, time.Step, time.Count + (int)above), .. rms.Axes.Skip(1)];
        MemoryBudget.Require("An RMS velocity from time zero", 1, "Give it a longer step in time.", axes);
        var (rows, values) = (axes[0].Count, new float[axes[0].Count * rms.ColumnCount]);
        for (var column = 0; column < rms.ColumnCount; column++)
        {
            values.AsSpan(column * rows, (int)above).Fill(rms[0, column]);
            rms.Column(column).CopyTo(values.AsSpan((column * rows) + (int)above));
        }

        options.Warn(
            FormattableString.Invariant(
                $"The RMS velocity starts at {time.First:G6} s. The ground above is taken for one layer, and the result starts at time zero."
            )
        );
        return Grid.Own(rms.Quantity, axes, values);
    }

    private static DixSettings Settings(DixOptions options) =>
        new(options.Order, options.TimeLength.ToOption(), options.LateralLength.ToOption(), options.Weights.ToOption());

    private static void WarnIf(bool strengthened, double length, JobOptions options)
    {
        if (strengthened)
        {
            options.Warn(
                FormattableString.Invariant(
                    $"In places the RMS velocity falls too fast for any interval velocity, so the smoothing was raised to {length:G3} s."
                )
            );
        }
    }
}
