using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>Picks events and refines the Dix model by tomography.</summary>
internal sealed class TomographyStage : Stage
{
    /// <summary>As firm as the smoothing along the reflectors, which only many picks can overcome.</summary>
    private const double FallWeight = 40;

    private static readonly Codec<Outcome> Stored = new(
        (writer, outcome) =>
        {
            writer.Write(outcome.Obstacle);
            if (outcome.Done is not null)
            {
                Codecs.Refinement.Write(writer, outcome.Done);
            }
        },
        reader =>
            reader.ReadString() is { Length: > 0 } obstacle
                ? new(null, obstacle)
                : new(Codecs.Refinement.Read(reader), string.Empty)
    );

    public override JobState Run(JobState state, StageContext job)
    {
        if (job.Options.Method == VelocityMethod.Dix)
        {
            return state;
        }

        var given = job.Options;
        object?[] inputs = [state.Converted.Grid, state.Picked.Velocity.Grid, given.Method, given.SurfaceVelocity, given.Eta];
        var outcome = job.Store.Keep("tomography", Stored, inputs, warn => Refine(state, job, warn));
        return outcome.Done is { } refinement
            ? state.Noting(refinement.Tomography.Summary()) with
            {
                Refinement = refinement,
            }
            : state with
            {
                Reason = $"because stereotomography could not run. {outcome.Obstacle}",
            };
    }

    public override IEnumerable<ReportSection> Report(JobState state)
    {
        if (state.Refinement is { Tomography: var tomography } refinement)
        {
            yield return new(
                state.Kept.Method == VelocityMethod.Dix ? "Tomography (not kept)" : "Tomography",
                "Red picks were outliers or could not be traced. Dashed lines mark each change to a finer grid. "
                    + "Where no rays pass, the velocity only continues its surroundings.",
                new(420, new Figure.Picks(refinement), new Figure.Convergence(tomography)),
                new(560, new Figure.Points(tomography, state.Z, state.X)),
                new(420, new Figure.OfGrid(tomography.Coverage(state.Z, state.X), "Rays per cell"))
            );
        }
    }

    private static Outcome Refine(JobState state, StageContext job, Action<string> warn)
    {
        // Only stereotomography traces through the water. NIP waves take it for part of the smooth model.
        var sea = job.Options.Method == VelocityMethod.Nip ? null : state.Prepared.Water;
        var rays = sea is null ? Propagation.Isotropic : Propagation.Isotropic.Under(sea);
        var options = new TomographyOptions
        {
            Start = state.Converted,
            SurfaceVelocity = sea is null ? job.Options.SurfaceVelocity ?? state.Prepared.Water?.Velocity : null,
            Propagation = job.Options.Eta is { } eta ? rays.WithEta(eta) : job.Options.Method == VelocityMethod.Nip ? rays : rays.SeekingEta(),
            Regularisers =
            [
                .. Inversion.defaults.Regularisers,
                Regularisers.NoFallBelowPicks(FallWeight),
                .. Fill(state, job),
            ],
        };
        try
        {
            var refinement = Refinement.Run(
                job.Options.Method ?? VelocityMethod.Stereo,
                state.Line,
                state.Picked.Velocity,
                job.Options.Lend(options, warn),
                job.Progress,
                job.Cancellation
            );
            return new(refinement, string.Empty);
        }
        catch (ArgumentException cause) when (job.Options.Method is null)
        {
            return new(null, cause.Message);
        }
    }

    /// <summary>
    /// Statics have put rock of the replacement velocity between the ground and the datum. That holds for the model only
    /// once refraction statics have replaced the weathering too.
    /// </summary>
    private static IRegulariser[] Fill(JobState state, StageContext job) =>
        job.Options.SurfaceVelocity is null
        && state.Prepared.Land?.Refraction is not null
        && state.Line.Statics is { Ground: { } ground, Velocity: { } rock }
            ? [Regularisers.Above(ground, rock)]
            : [];

    /// <summary>The tomography, or what prevented one that was not asked for by name.</summary>
    private sealed record Outcome(Refinement? Done, string Obstacle);
}
