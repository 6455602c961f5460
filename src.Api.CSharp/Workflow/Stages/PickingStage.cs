using Seismic.Core.Conversion;
using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>Picks RMS velocities, and fits an interval velocity to them.</summary>
internal sealed class PickingStage : Stage
{
    public override JobState Run(JobState state, StageContext job)
    {
        var (line, sea, given) = (state.Line, state.Prepared.Water, job.Options.SurfaceVelocity);
        var picked = job.Store.Keep("velocity picking", Codecs.Picked, [given], _ =>
            VelocityPicking
                .tryPick(job.Begin("Picking velocities"), sea.ToOption(), given.ToOption(), line.Geometry, line.Traces)
                ?.Value
            ?? throw new NoReflectionsException()
        );
        picked = Replaced(picked, job.Options, job.Cancellation);
        var x = job.Options.X ?? state.Raw.Geometry.Bins;
        var (scan, points) = (picked.Spectra.Axes[1], picked.Spectra.X.Count);
        var origin =
            sea is not null ? "that of the sea"
            : given is null ? "from the picks"
            : "held near the value given";
        var surface = picked.Velocity.At(0, (x.First + x.Last) / 2);
        return (state with { Picked = picked, X = x }).Noting(
            Setting.Of(
                "Velocity scan",
                $"{scan.First:F0} to {scan.Last:F0} m/s at {points} points, giving {picked.Picks.Length} picks"
            ),
            new(
                "RMS velocity",
                job.Options is { StartRms: null, StartModel: null } ? "fitted to those picks" : "as given"
            ),
            Setting.Of("Surface velocity", $"{surface:F0} m/s at mid-line, {origin}"),
            Setting.Of("Dix smoothing", $"{picked.Interval.TimeLength:G2} s by {picked.Interval.LateralLength:F0} m")
        );
    }

    public override IEnumerable<ReportSection> Report(JobState state)
    {
        var count = state.Picked.Spectra.X.Count;
        int[] places = [count / 4, count / 2, 3 * count / 4];
        yield return new(
            "Velocity analysis",
            "Semblance, less the part that noise alone would give. Circles are the picks, and the white line is the "
                + "RMS velocity fitted to the picks of the whole line.",
            new(600, [.. places.Distinct().Select(index => new Figure.Spectrum(state.Picked, index))]),
            new(420, new Figure.OfGrid(state.Picked.Velocity.Grid, "RMS velocity"))
        );
    }

    /// <summary>The analysis with the velocity that the user gave, if any. Its spectra and its picks' times stay.</summary>
    private static PickedVelocity Replaced(PickedVelocity own, ImagingOptions options, CancellationToken cancellation)
    {
        var (time, x) = (own.Velocity.Grid.Vertical, own.Velocity.Grid.X);
        DixResult interval;
        if (options.StartRms is { } given)
        {
            interval = Conversion.ToDix(given, options.Lend(new DixOptions()), cancellation);
        }
        else if (options.StartModel is { } model)
        {
            var down = options.Lend(new ToTimeOptions { Vertical = true, Time = time });
            interval = new(TimeDepth.ToTime(model, down, null, cancellation).Dix, 0, 0, false);
        }
        else
        {
            return own;
        }

        var dix = new DixVelocity(interval.Velocity.Grid.Resample(time, x));
        var rms = Conversion.ToRms(dix);
        return new(
            rms,
            new(dix, interval.TimeLength, interval.LateralLength, interval.Strengthened),
            [.. own.Picks.Select(pick => new VelocityPick(pick.X, pick.Time, rms.At(pick.Time, pick.X), pick.Weight))],
            own.Spectra
        );
    }
}
