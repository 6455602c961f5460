using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>Takes the Dix model to depth: along image rays if they are stable, and otherwise vertically.</summary>
internal sealed class ConversionStage : Stage
{
    /// <summary>
    /// The default image ends at this many times the longest offset. Depths are trusted to twice that offset at best, so
    /// a deeper image would be mostly a guess.
    /// </summary>
    private const double DeepestInOffsets = 3;

    private static readonly Codec<Converted> Stored = new(
        (writer, converted) =>
        {
            Codecs.Grid.Write(writer, converted.Velocity.Grid);
            writer.Write(converted.AlongRays);
        },
        reader => new(new(Codecs.Grid.Read(reader)), reader.ReadBoolean())
    );

    public override JobState Run(JobState state, StageContext job)
    {
        var dix = state.Picked.Interval.Velocity;
        var (recorded, limit) = (VerticalStretch.bottom(dix), DeepestInOffsets * state.Raw.Geometry.FarOffset);
        var z = job.Options.Z ?? Migration.DepthsFor(state.Line, dix.Grid, Math.Min(recorded, limit));
        if (job.Options.Z is null && recorded > limit)
        {
            state = state.Noting(
                Setting.Of(
                    "Depth range",
                    $"cut to three times the longest offset; --z reaches the record's {recorded:F0} m"
                )
            );
        }

        var given = job.Options.StartModel;
        var converted = given is null
            ? job.Store.Keep("conversion", Stored, [dix.Grid], _ => ToDepth(dix, job))
            : new(given, true);

        // Rays cross the ground above and beside the image too, so migration gets the model from the surface down.
        var depths = Axis.Covering(Quantity.Depth, 0, z.Last, z.Step);
        var start = converted.AlongRays
            ? new DepthVelocity(converted.Velocity.Grid.Resample(depths, dix.Grid.X))
            : Conversion.ToDepth(dix, depths);
        var how =
            given is not null ? "none: the model was given"
            : converted.AlongRays ? "along image rays"
            : "vertical, because the image rays were not stable";
        return state.Noting(new Setting("Conversion to depth", how)) with
        {
            Z = z,
            Converted = converted.Velocity,
            Start = given is null ? state.Prepared.Water?.Over(start) ?? start : start,
        };
    }

    private static Converted ToDepth(DixVelocity dix, StageContext job)
    {
        var quiet = job.Options.Lend(new ToDepthOptions(), _ => { });
        var found = TimeDepth.ToDepth(dix, quiet, job.Progress, job.Cancellation);
        return found.Stable ? new(found.Velocity, true) : new(Conversion.ToDepth(dix), false);
    }

    private sealed record Converted(DepthVelocity Velocity, bool AlongRays);
}
