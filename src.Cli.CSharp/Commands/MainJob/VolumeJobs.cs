namespace Seismic.Cli.Commands;

/// <summary>What <c>run</c> does with a 3-D survey, and with a stack.</summary>
internal static class VolumeJobs
{
    /// <summary>Runs the job on a prestack 3-D survey, and writes its results.</summary>
    public static Verdict Image(Invocation call, string folder, Survey3D survey, ImagingOptions options, bool segy)
    {
        var result = Imaging.RunVolume(survey, options, call.Screen, call.Cancellation);
        if (call.Writes)
        {
            Finish(call, folder, Path.GetFileName(survey.Paths.FirstOrDefault() ?? "the survey"), result, segy, []);
        }

        return result.Quality.Verdict;
    }

    /// <summary>Writes the result of a stack.</summary>
    public static Verdict Save(Invocation call, string folder, StackImagingResult result, bool segy)
    {
        if (call.Writes)
        {
            var title = Path.GetFileName(result.Source.Paths.FirstOrDefault() ?? "the stack");
            result.Save(folder, segy, call.Output);
            MainJobVerbs.Conclude(call, folder, result.Options, (stream, warnings) =>
                new StackReport(result, warnings, call.Drawing).Write(stream, title)
            );
            if (!call.Screen.Quiet)
            {
                call.Screen.Print([
                    new("Verdict", QualityFile.Word(result.Verdict)),
                    new("Conversion to depth", result.Conversion),
                    new("Report", Path.Combine(folder, ResultNames.Report)),
                ]);
            }
        }

        return result.Verdict;
    }

    public static void Demo(Invocation call, string folder)
    {
        call.Targets(folder, "run", ["survey.sgy", "true-velocity.rsf"]);
        var survey = Demo3D.Model(call.With(new JobOptions()), call.Screen, call.Cancellation);
        var result = Imaging.RunVolume(survey, call.With(new ImagingOptions()), call.Screen, call.Cancellation);
        call.Output.Write(Path.Combine(folder, "survey.sgy"), survey, null, call.Cancellation);
        call.Write(Path.Combine(folder, "true-velocity.rsf"), Demo3D.Velocity);
        Finish(
            call,
            folder,
            "the 3-D demo",
            result,
            false,
            [
                new("Velocity error", $"{100 * Demo3D.VelocityError(result.Velocity):F1}% RMS"),
                new("Reflector depth error", $"{Demo3D.DepthError(result.Image):F1} m RMS"),
            ]
        );
    }

    private static void Finish(
        Invocation call,
        string folder,
        string title,
        VolumeImagingResult result,
        bool segy,
        Setting[] errors
    )
    {
        MainJobVerbs.NoteResumed(call, result.Resumed);
        result.Save(folder, segy, call.Output);
        var command = RepeatCommand.Line(
            errors.Length == 0 ? call.Words : ["run", Path.Combine(folder, "survey.sgy"), "--out", folder]
        );
        MainJobVerbs.Conclude(call, folder, result.Options, (stream, warnings) =>
            new VolumeReport(result, warnings, call.Drawing) { Errors = errors, Command = command }.Write(stream, title)
        );
        if (errors.Length > 0 || !call.Screen.Quiet)
        {
            call.Screen.Print([
                Headlines.Verdict(result.Quality),
                Headlines.Model(result),
                .. errors,
                .. result.Settings.Where(setting => setting.Name.StartsWith("Mis-tie", StringComparison.Ordinal)),
                new("Report", Path.Combine(folder, ResultNames.Report)),
            ]);
        }
    }
}
