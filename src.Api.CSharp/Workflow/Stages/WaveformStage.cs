namespace Seismic.Api;

/// <summary>Refines the model by waveform inversion, and keeps that if unfitted shots gain and the gathers agree.</summary>
internal sealed class WaveformStage : Stage
{
    public override JobState Run(JobState state, StageContext job)
    {
        if (!job.Options.RefineWaveform)
        {
            return state;
        }

        if (state.Kept.Anisotropy is not null)
        {
            job.Options.Warn(
                "Waveform inversion takes no anisotropy, so it is left out. For an isotropic model, give --eta 0."
            );
            return state;
        }

        var options = new WaveformOptions { Water = state.Prepared.Water, StageFolder = job.Options.StageFolder };
        var found = WaveformInversion.Invert(
            state.Raw,
            Start(state),
            job.Options.Lend(options),
            job.Progress,
            job.Cancellation
        );
        var next = state.Noting(found.Settings) with { Waveform = found };
        JobState Declined(string why)
        {
            job.Options.Warn($"The waveform inversion's model is not kept: {why}.");
            return next;
        }

        if (found.Doubt is { } doubt)
        {
            return Declined(doubt);
        }

        var migrated = FirstMigrationStage.Kirchhoff("waveform migration", found.Velocity, null, state, job);
        var flatness = FormattableString.Invariant(
            $"the gathers' flatness is {migrated.Flatness:F3} with it and {state.Kept.Migrated.Flatness:F3} without"
        );

        // Kirchhoff's gathers have one arrival. Where that is not the strongest they can show a loss, but hardly a gain.
        var isBlind = FinalImageStage.Contrast(state, found.Velocity) > Core.Quality.LateralContrast.strong;
        var needed = isBlind ? -SecondMigrationStage.Significant : SecondMigrationStage.Significant;
        return SecondMigrationStage.Gain(state.Kept.Migrated, migrated) > needed
            ? next with
            {
                Kept = state.Kept with { Model = found.Velocity, Migrated = migrated },
                Reason = $"and then waveform inversion, which fits the shots held out better; {flatness}",
            }
            : Declined(flatness);
    }

    public override IEnumerable<ReportSection> Report(JobState state)
    {
        if (state.Waveform is { } found)
        {
            yield return new(
                state.Kept.Model == found.Velocity || state.Untied?.Model == found.Velocity
                    ? "Waveform inversion"
                    : "Waveform inversion (not kept)",
                "A shot that was not fitted, in the last band, beside the same shot from the models before and after.",
                new FigureRow(
                    620,
                    new Figure.OfTraces(found.After.Recorded, "Recorded"),
                    new Figure.OfTraces(found.Before.Modelled, "Modelled before"),
                    new Figure.OfTraces(found.After.Modelled, "Modelled after")
                )
            );
        }
    }

    /// <summary>
    /// The model where the fold is at least half. Beyond that few picks hold it, and its extremes would set the mesh.
    /// </summary>
    private static DepthVelocity Start(JobState state)
    {
        var (geometry, model) = (state.Raw.Geometry, state.Kept.Model.Grid);
        double[] held =
        [
            .. geometry.Bins.Coordinates().Where((_, bin) => 2 * geometry.Fold[bin] >= geometry.NominalFold),
        ];
        return new(
            Grid.Tabulate(Quantity.Velocity, model.Vertical, model.X, (z, x) =>
                model.At(z, Math.Clamp(x, held[0], held[^1]))
            )
        );
    }
}
