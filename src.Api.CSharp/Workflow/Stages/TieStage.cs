namespace Seismic.Api;

/// <summary>Stretches the model that was kept to the depths of the wells, or by a given δ, and migrates in it.</summary>
internal sealed class TieStage : Stage
{
    public override JobState Run(JobState state, StageContext job)
    {
        var (options, kept) = (job.Options, state.Kept);
        if (options.Wells.Count == 0 && options.Delta is null)
        {
            return state;
        }

        var tomography = kept.Method == VelocityMethod.Dix ? null : state.Refinement?.Tomography;

        // The tie lifts the model, so it is first continued below the image.
        var (z, x) = (kept.Model.Grid.Vertical, kept.Model.Grid.X);
        var deeper = Axis.Covering(Quantity.Depth, 0, 1.3 * z.Last, z.Step);
        var smooth = kept.Model == state.Waveform?.Velocity ? null : tomography;
        var model = smooth?.Velocity(deeper, x) ?? new(kept.Model.Grid.Resample(deeper, x));
        var tie = WellTies.Under(state.Prepared.Water, model, options.Wells, tomography, options.Delta ?? 0);
        var migrated = FirstMigrationStage.Kirchhoff("tied migration", tie.Velocity, tie.Anisotropy, state, job);
        return state.Noting(tie.Summary()) with
        {
            Tie = tie,
            Untied = kept,
            Kept = new(kept.Method, tie.Velocity, tie.Anisotropy, migrated),
        };
    }

    public override IEnumerable<ReportSection> Report(JobState state)
    {
        if (state.Kept.Anisotropy is { } found)
        {
            yield return new(
                "Anisotropy",
                "Thomsen's parameters about a vertical axis. Long offsets give eta, and only a well gives delta.",
                new FigureRow(
                    420,
                    new Figure.OfGrid(found.Epsilon.Resample(state.Z, state.X), "Epsilon"),
                    new Figure.OfGrid(found.Delta.Resample(state.Z, state.X), "Delta")
                )
            );
        }

        foreach (var (miss, summary) in state.Tie?.MisTies.Zip(state.Tie.Summary()) ?? [])
        {
            yield return new(
                $"Well {miss.Well.Name}",
                $"Mis-tie: {summary.Value}.",
                new FigureRow(620, new Figure.OfWell(miss.Well, state.Untied!.Model, state.Kept.Model, state.Z))
            );
        }
    }
}
