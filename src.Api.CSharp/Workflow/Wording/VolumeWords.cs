using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the main job did with a 3-D survey after preparation, as settings, reasons and warnings.</summary>
internal static class VolumeWords
{
    public static IEnumerable<Setting> Settings(VolumeImagingResult result)
    {
        var (done, bins) = (result.Done, result.Survey.Bins);
        var passes = done.Passes?.Value is { IsOk: true } found ? found.ResultValue : [];
        return
        [
            Setting.Of("Bins", $"x {bins.X} m, y {bins.Y} m"),
            .. result.Prepared.Settings,
            .. passes.Select(
                (pass, k) =>
                    Setting.Of(
                        $"Tomography, pass {k + 1}",
                        $"{pass.Picks} picks from gathers of flatness {Core.Migration.Flatness.measure(pass.Gathers):F2}; {100 * pass.Fitted:F0}% are explained, to {1000 * pass.Misfit:G2} ms"
                    )
            ),
            .. result.MisTies.Select(miss =>
                Setting.Of(
                    $"Mis-tie of {miss.Well.Name}",
                    $"{miss.Before:F1} m RMS before, and {miss.After:F1} m after"
                )
            ),
            .. new MigrationResult(new(result.Image, result.Gathers), done.Settings).Settings,
        ];
    }

    /// <summary>How the model was built, and why it was kept.</summary>
    public static string Model(ImagedVolume done)
    {
        var choice = done.Method;
        var method =
            choice.Choice.IsStereo ? "stereotomography"
            : done.Prepared.Wishes.StartVolume?.Value.Vertical.Quantity == Quantity.Depth ? "the one given"
            : "Dix inversion";
        return done.Passes?.Value is { IsError: true } failed
                ? $"{method}, because stereotomography could not run. {failed.ErrorValue}"
            : choice.IsGiven ? $"{method}, as asked"
            : FormattableString.Invariant(
                $"{method}, because the gathers' flatness is {choice.Score(ModelMethod.Stereo):F3} with stereotomography and {choice.Score(ModelMethod.Dix):F3} at its start"
            );
    }

    public static void Warn(ImagedVolume done, JobOptions options)
    {
        if (done.Passes?.Value is { IsError: true } failed)
        {
            options.Warn(
                $"Stereotomography could not run, so the model is the one from which it would have started. {failed.ErrorValue}"
            );
        }

        ImagingWords.WarnOfVerdict(done.Quality.Verdict, done.Quality.Reasons, options);
    }
}
