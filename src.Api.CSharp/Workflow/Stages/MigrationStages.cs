using Seismic.Core.Quality;
using Seismic.Core.Signal;

namespace Seismic.Api;

/// <summary>Migrates in the Dix model.</summary>
internal sealed class FirstMigrationStage : Stage
{
    /// <summary>The Kirchhoff migration, with gathers, by which a model is judged.</summary>
    public static MigrationResult Kirchhoff(
        string name,
        DepthVelocity model,
        Anisotropy? anisotropy,
        JobState state,
        StageContext job
    )
    {
        var options = new MigrationOptions
        {
            X = state.X,
            Vertical = state.Z,
            Gathers = true,
            Anisotropy = anisotropy,
        };
        return job.Store.Keep(
            name,
            Codecs.Migrated,
            [model.Grid, anisotropy?.Epsilon, anisotropy?.Delta, state.X, state.Z],
            warn => Migration.Depth(state.Line, model, job.Options.Lend(options, warn), job.Progress, job.Cancellation)
        );
    }

    public override JobState Run(JobState state, StageContext job)
    {
        var trial = new Trial(
            VelocityMethod.Dix,
            state.Start,
            null,
            Kirchhoff("first migration", state.Start, null, state, job)
        );
        return state with { Initial = trial, Kept = trial };
    }
}

/// <summary>Migrates in the tomography's model, and keeps it if it was asked for or is not clearly the worse.</summary>
internal sealed class SecondMigrationStage : Stage
{
    /// <summary>Dix's formula ignores lateral change, so its model wins only by a gain of so many standard errors.</summary>
    public const double Significant = 2;

    /// <summary>How much flatter the second gathers are, in standard errors.</summary>
    public static double Gain(MigrationResult before, MigrationResult after) =>
        Core.Migration.Flatness.gain(before.Gathers, after.Gathers);

    public static Trial Try(string name, TomographyResult tomography, JobState state, StageContext job)
    {
        // Receivers lie beyond the midpoints, and the tomographic model reaches them.
        var (bins, reach) = (state.Raw.Geometry.Bins, state.Raw.Geometry.FarOffset / 2);
        var along = Axis.Covering(
            Quantity.Distance,
            Math.Min(state.X.First, bins.First - reach),
            Math.Max(state.X.Last, bins.Last + reach),
            Math.Min(state.X.Step, bins.Step)
        );
        var model = tomography.Velocity(state.Start.Grid.Vertical, along);
        var anisotropy = tomography.AnisotropyOn(model.Grid.Vertical, along);
        var migrated = FirstMigrationStage.Kirchhoff(name, model, anisotropy, state, job);
        return new(job.Options.Method ?? VelocityMethod.Stereo, model, anisotropy, migrated);
    }

    public override JobState Run(JobState state, StageContext job)
    {
        if (state.Refinement is null)
        {
            return state;
        }

        var trial = Try("second migration", state.Refinement.Tomography, state, job);
        return job.Options.Method is null ? Choose(state, trial) : state with { Kept = trial };
    }

    private static JobState Choose(JobState state, Trial refined)
    {
        var (before, after) = (state.Initial.Migrated.Flatness, refined.Migrated.Flatness);
        var gain = Gain(state.Initial.Migrated, refined.Migrated);
        var doubt = Math.Abs(gain) < Significant ? ", which do not differ significantly" : string.Empty;
        return state with
        {
            Kept = gain > -Significant ? refined : state.Initial,
            Reason = FormattableString.Invariant(
                $"because the gathers' flatness is {after:F3} with stereotomography and {before:F3} with Dix{doubt}"
            ),
        };
    }
}

/// <summary>Takes the Kirchhoff image of the model that was kept, or migrates again by the wave equation.</summary>
internal sealed class FinalImageStage : Stage
{
    /// <summary>The lateral contrast of a model within the image.</summary>
    public static double Contrast(JobState state, DepthVelocity model) =>
        LateralContrast.measure(
            SpectrumModule.period(SpectrumModule.ofSurvey(state.Line.Traces)),
            new(model.Grid.Resample(state.Z, state.X))
        );

    public override JobState Run(JobState state, StageContext job)
    {
        var migration = job.Options.Migration;
        if (migration == DepthMigration.Automatic)
        {
            var contrast = Contrast(state, state.Kept.Model);
            var isStrong = contrast > LateralContrast.strong && state.Kept.Anisotropy is null;
            migration = isStrong ? DepthMigration.Wave : DepthMigration.Kirchhoff;
            state = state.Noting(Setting.Of("Lateral contrast", $"{100 * contrast:F1}% in a wavelength"));
        }

        if (migration == DepthMigration.Wave && state.Kept.Anisotropy is not null)
        {
            job.Options.Warn(
                "The wave equation takes no anisotropy, so the image is Kirchhoff's. For an isotropic model, give --eta 0 "
                    + "and no well or delta."
            );
            migration = DepthMigration.Kirchhoff;
        }

        var final = migration == DepthMigration.Kirchhoff ? state.Kept.Migrated : Wave(state, job);
        return state.Noting(final.Settings) with { Final = final, Migration = migration };
    }

    private static MigrationResult Wave(JobState state, StageContext job)
    {
        var options = new WaveOptions
        {
            X = state.X,
            Z = state.Z,
            CompensateIllumination = true,
        };
        var model = state.Kept.Model;
        return job.Store.Keep("wave migration", Codecs.Migrated, [model.Grid, state.X, state.Z], warn =>
            WaveMigration.Run(state.Line, model, job.Options.Lend(options, warn), job.Progress, job.Cancellation)
        );
    }
}
