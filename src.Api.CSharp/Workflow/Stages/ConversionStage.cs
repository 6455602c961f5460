using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>Takes the Dix model to depth: along image rays if they are stable, and otherwise vertically.</summary>
internal sealed class ConversionStage : Stage
{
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
        var z = job.Options.Z ?? Migration.DepthsFor(state.Line, dix.Grid, VerticalStretch.bottom(dix));
        var converted = job.Store.Keep("conversion", Stored, _ => ToDepth(dix, job));

        // Rays cross the ground above and beside the image too, so migration gets the model from the surface down.
        var depths = Axis.Covering(Quantity.Depth, 0, z.Last, z.Step);
        var start = converted.AlongRays
            ? new DepthVelocity(converted.Velocity.Grid.Resample(depths, dix.Grid.X))
            : Conversion.ToDepth(dix, depths);
        var how = converted.AlongRays ? "along image rays" : "vertical, because the image rays were not stable";
        return state.Noting(new Setting("Conversion to depth", how)) with
        {
            Z = z,
            Converted = converted.Velocity,
            Start = start,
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
