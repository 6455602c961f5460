using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>Picks events and refines the Dix model by tomography.</summary>
internal sealed class TomographyStage : Stage
{
    /// <summary>So firm that only many picks can overcome it.</summary>
    private const double FallWeight = 40;

    /// <summary>A cell with this share of the usual number of rays is measured by them.</summary>
    private const double WellCovered = 0.5;

    /// <summary>About one trace in three gives a pick, so fewer leave only a handful of picks to each cell.</summary>
    private const int ManyTraces = 5000;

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
        object?[] inputs =
        [
            state.Converted.Grid,
            state.Picked.Velocity.Grid,
            given.Method,
            given.SurfaceVelocity,
            given.Eta,
        ];
        var outcome = job.Store.Keep("tomography", Stored, inputs, warn => Refine(state, job, warn));
        return outcome.Done is { } refinement
            ? state with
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

    /// <summary>The options of an inversion of this line, with these penalties and those of what is known of it.</summary>
    public static TomographyOptions OptionsFor(
        DepthVelocity start,
        IRegulariser[] smoothing,
        JobState state,
        StageContext job
    )
    {
        // Only stereotomography traces through the water. NIP waves take it for part of the smooth model.
        var sea = job.Options.Method == VelocityMethod.Nip ? null : state.Prepared.Water;
        var rays = sea is null ? Propagation.Isotropic : Propagation.Isotropic.Under(sea);
        return new()
        {
            Start = start,
            SurfaceVelocity = sea is null ? job.Options.SurfaceVelocity ?? state.Prepared.Water?.Velocity : null,
            Propagation =
                job.Options.Eta is { } eta ? rays.WithEta(eta)
                : job.Options.Method == VelocityMethod.Nip ? rays
                : rays.SeekingEta(),
            Regularisers = [.. smoothing, Regularisers.NoFallBelowPicks(FallWeight), .. Fill(state, job)],
        };
    }

    /// <summary>
    /// A whole line gives thousands of picks, which resolve layers that the inversion's defaults would blur, wherever
    /// the reflectors are close. Their noise is held by more smoothing along the layers. That cannot hold an error which
    /// all picks of a layer share, as what is left of ghosts and multiples does at sea. There the model is stiffer in
    /// depth, and more so where the multiples were strong enough to be predicted.
    /// </summary>
    private static IRegulariser[] Smoothing(PreparedSurvey line)
    {
        var atSea = line.Water is not null;
        return
        [
            Regularisers.CurvatureX(3),
            Regularisers.CurvatureZ(
                line.HadMultiples ? 0.45
                : atSea ? 0.3
                : 0.05
            ),
            Regularisers.StraightBetweenPicks(0.25),
            Regularisers.GradientX(6),
            Regularisers.GradientZ(atSea ? 0.5 : 0.1),
            StructureSmoothing.along(atSea ? 100 : 200),
        ];
    }

    private static bool IsShort(JobState state) => state.Line.Positions.Length < ManyTraces;

    private static Outcome Refine(JobState state, StageContext job, Action<string> warn)
    {
        // A short line or a stack gives few picks, which need the inversion's own, heavier smoothing.
        var smoothing =
            job.Options.Method == VelocityMethod.Nip || IsShort(state)
                ? [.. Inversion.defaults.Regularisers]
                : Smoothing(state.Prepared);
        var options = OptionsFor(state.Converted, smoothing, state, job);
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
    /// once refraction statics have replaced the weathering too. Below that, the first arrivals have measured the rock.
    /// They travel along the beds, and a short line has too few picks to overrule them where that is faster.
    /// </summary>
    private static IRegulariser[] Fill(JobState state, StageContext job) =>
        job.Options.SurfaceVelocity is null
        && state.Prepared.Land is { Refraction: not null, Model: { } model }
        && state.Line.Statics is { Ground: { } ground, Velocity: { } rock }
            ? IsShort(state)
                ? [Regularisers.Above(ground, rock)]
                : [Regularisers.Above(ground, rock), Regularisers.Near(Measured(model, rock))]
            : [];

    /// <summary>The velocity of the first arrivals where their rays pass, with rock in place of the weathering.</summary>
    private static Func<double, double, double> Measured(BreakModel model, double rock)
    {
        var (velocity, rays) = (model.Velocity(model.Depths, model.X), model.Coverage(model.Depths, model.X));
        var enough =
            WellCovered * Statistics.median([.. rays.Data.Where(count => count > 0).Select(count => (double)count)]);
        return (z, x) =>
            z < model.Depths.Last && x > model.X.First && x < model.X.Last && rays.At(z, x) > enough
                ? Math.Max(rock, velocity.At(z, x))
                : double.NaN;
    }

    /// <summary>The tomography, or what prevented one that was not asked for by name.</summary>
    private sealed record Outcome(Refinement? Done, string Obstacle);
}
