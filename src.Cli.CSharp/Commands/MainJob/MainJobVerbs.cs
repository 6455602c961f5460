namespace Seismic.Cli.Commands;

/// <summary><c>run</c> and <c>demo</c>.</summary>
internal static class MainJobVerbs
{
    public const string StageFolder = ".stages";

    private enum Refining
    {
        Waveform,
    }

    public static Verb Run()
    {
        var verb = new Verb(
            "run",
            "The main job: from shots to a velocity model, a depth image and a report. If it is stopped, the same command resumes it.",
            "run line.sgy --out result"
        );
        var line = verb.Line(
            "A 2-D line or a 3-D survey: SEG-Y, SU, SEG-2 or SEG-D. A stack of either needs --velocity."
        );
        var folder = verb.Required(
            "--out",
            "DIR",
            $"Folder for {string.Join(", ", ImagingResult.FileNames)}, {ResultNames.Settings} and {ResultNames.Report}."
        );
        var method = verb.Choice(
            "--method",
            "How the velocity model is built. Default: stereo, unless the gathers of dix are clearly flatter.",
            [("stereo", VelocityMethod.Stereo), ("nip", VelocityMethod.Nip), ("dix", VelocityMethod.Dix)]
        );
        var migration = verb.Choice(
            "--migration",
            "How the final image is made. Default: rtm under a body's steep flanks, wave where the lateral contrasts are strong, and otherwise kirchhoff.",
            [
                ("kirchhoff", DepthMigration.Kirchhoff),
                ("wave", DepthMigration.Wave),
                ("rtm", DepthMigration.ReverseTime),
            ]
        );
        var refine = verb.Choice(
            "--refine",
            "Follow the tomography with waveform inversion, which takes several times as long. Default: none.",
            [("waveform", Refining.Waveform)]
        );
        var v0 = verb.Number("--v0", "V", "Velocity just below the surface, m/s. Default: from the picks.");
        var x = verb.Range("--x", Quantity.Distance, "The image's x, m. Default: the CMP bins.");
        var y = verb.Range("--y", Quantity.Distance, MigrationVerbs.AboutY);
        var z = verb.Range(
            "--z",
            Quantity.Depth,
            "The image's depths, m. Default: down to the end of the record, or three times the longest offset below the ground or the sea floor."
        );
        var strict = verb.Flag(
            "--strict",
            "Exit with 2 unless the verdict is good. The results are written all the same."
        );
        var velocity = verb.Text(
            "--velocity",
            "FILE",
            "Start from these RMS picks, such as an edited picks.csv, or from this depth model. Default: picked."
        );
        var eta = verb.Number(
            "--eta",
            "ETA",
            "The rock's eta; 0 for none. Default: found if the long offsets call for one."
        );
        var delta = verb.Number("--delta", "D", "Thomsen's delta where no well says otherwise. Default: 0.");
        var smoothing = verb.Number(
            "--smoothing",
            "FACTOR",
            "Multiply the weights of smoothing that the tomography learns from its picks. Default: 1."
        );
        var bodyFlags = new BodyFlags(verb);
        var wellFlags = new WellFlags(verb);
        var format = verb.Choice(
            "--format",
            "With segy, the sections and a time-migrated one are also written as SEG-Y on the map. Default: rsf.",
            [("rsf", FileFormat.Rsf), ("segy", FileFormat.Segy)]
        );
        var preparation = TraceVerbs.PreparationFlags(verb);
        var settings = verb.Text(
            "--settings",
            "JSON",
            $"Take the options from this file, such as an earlier job's {ResultNames.Settings}. Other flags override it."
        );
        return verb.Does(call =>
        {
            var stored = call.Get(settings) is { } path ? JobSettings.Read(path) : null;
            call.ReadWith(stored?.Under(new() { Reading = call.Reading }).Reading ?? call.Reading);
            var (survey, volume) = call.OpenEither(line);
            var (start, wells) = (call.Get(velocity), wellFlags.Read(call, (survey?.Frame, volume?.Frame)));
            var isStack = volume?.Bins.IsStacked ?? survey!.IsStack;
            var inDepth = start is not null && call.IsInDepth(start);
            var cube =
                start is not null && volume is not null
                    ? call.Volume(start, inDepth ? Quantity.Depth : Quantity.Time)
                    : null;
            var model = inDepth && cube is null ? call.Depth(start!) : null;
            var (rms, picks) =
                start is null || inDepth || cube is not null ? default
                : isStack ? (call.Rms(start), null)
                : call.PicksOrRms(start);
            var preparing = preparation(call, survey);
            CheckTargets(call, call.Get(folder), start);
            var (stages, existed) = (Path.Combine(call.Get(folder), StageFolder), Directory.Exists(call.Get(folder)));
            var options = new ImagingOptions
            {
                Method = call.Get(method),
                Migration = call.Get(migration) ?? DepthMigration.Automatic,
                RefineWaveform = call.Get(refine) == Refining.Waveform,
                SurfaceVelocity = call.Get(v0),
                X = call.Get(x),
                Y = call.Get(y),
                Z = call.Get(z),
                Preparation = preparing,
                StartRms = rms,
                StartPicks = picks,
                StartModel = model,
                StartVolume = cube,
                Eta = call.Get(eta),
                Delta = call.Get(delta),
                Smoothing = call.Get(smoothing),
                Wells = wells,
                StageFolder = stages,
            };
            options = bodyFlags.Into(options, call, (survey?.Frame, volume?.Frame));
            if (stored is not null)
            {
                // A velocity that is given replaces the file's, of whichever kind.
                var below = start is null
                    ? stored
                    : stored with
                    {
                        Imaging = stored.Imaging with
                        {
                            StartRms = null,
                            StartPicks = null,
                            StartModel = null,
                            StartVolume = null,
                        },
                    };
                below = below with { Imaging = BodyFlags.Overruled(below.Imaging, options) };
                options = below.Under(new() { Imaging = options }).Imaging;
            }

            var hadStages = Directory.Exists(stages);
            try
            {
                var (target, given, segy) = (call.Get(folder), call.With(options), call.Get(format) == FileFormat.Segy);
                var verdict =
                    isStack ? VolumeJobs.Save(call, target, OfStack(call, survey, volume, given), segy)
                    : volume is not null ? VolumeJobs.Image(call, target, volume, given, segy)
                    : Image(call, target, survey!, given, segy);
                call.ExitCode = call.Get(strict) && verdict != Verdict.Good ? Tool.NotGood : 0;
            }
            catch (ArgumentException) when (call.Writes && !hadStages && Directory.Exists(stages))
            {
                // The same job would be refused again, so there is nothing to resume.
                Imaging.DeleteStages(stages);
                if (!existed && Directory.GetFileSystemEntries(call.Get(folder)) is [])
                {
                    Directory.Delete(call.Get(folder));
                }

                throw;
            }
        });
    }

    public static Verb Demo()
    {
        var verb = new Verb(
            "demo",
            "Models a small marine line, runs the main job on it, and compares with the truth.",
            "demo --out seismic-demo"
        );
        var option = verb.Text(
            "--out",
            "DIR",
            "Folder for the survey, the true velocity and the results. Default: seismic-demo."
        );
        var inThree = verb.Flag("--3d", "Model a small 3-D land survey in place of the line.");
        return verb.Does(call =>
        {
            var folder = call.Get(option) ?? "seismic-demo";
            CheckTargets(call, folder, null);
            if (call.Get(inThree))
            {
                VolumeJobs.Demo(call, folder);
                return;
            }

            call.Targets(folder, "run", ["line.sgy", "true-velocity.rsf"]);
            var survey = Api.Demo.Model(call.With(new JobOptions()), call.Screen, call.Cancellation);
            var result = Imaging.Run(survey, call.With(new ImagingOptions()), call.Screen, call.Cancellation);
            Setting[] errors =
            [
                new(
                    "Velocity error",
                    $"{100 * Api.Demo.VelocityError(result.Velocity):F1}% RMS (Dix: {100 * Api.Demo.VelocityError(result.InitialVelocity):F1}%)"
                ),
                new(
                    "Reflector depth error",
                    $"{Api.Demo.DepthError(result.Image):F1} m RMS (Dix: {Api.Demo.DepthError(result.Initial.Image):F1} m)"
                ),
                new("Error bars", $"{100 * Api.Demo.Covered(result):F0}% of the reflectors lie within two deviations"),
            ];
            call.Output.Write(Path.Combine(folder, "line.sgy"), survey, null, call.Cancellation);
            call.Write(Path.Combine(folder, "true-velocity.rsf"), Api.Demo.Velocity.Grid);
            Finish(call, folder, "the demo line", result, new Truth(Api.Demo.Velocity, errors));
        });
    }

    public static void NoteResumed(Invocation call, IReadOnlyList<string> stages)
    {
        if (stages.Count > 0)
        {
            call.Screen.Note($"Resumed after {string.Join(", ", stages)}.");
        }
    }

    /// <summary>Writes the settings and the report, and gives all the files their names.</summary>
    public static void Conclude(Invocation call, string folder, ImagingOptions options, Action<Stream, string[]> report)
    {
        call.Output.Write(Path.Combine(folder, ResultNames.Settings), Repeatable(call.Reading, options).Write);
        call.HearOthers();
        call.Report(folder, report);
        call.Commit();
    }

    private static StackImagingResult OfStack(Invocation call, Survey? line, Survey3D? cube, ImagingOptions options) =>
        (line, cube, options) switch
        {
            ({ } stack, _, { StartRms: { } rms }) => Imaging.RunStack(
                stack,
                rms,
                options,
                call.Screen,
                call.Cancellation
            ),
            (_, { } stack, { StartVolume: { Vertical.Quantity: Quantity.Time } rms }) => Imaging.RunStack(
                stack,
                rms,
                options,
                call.Screen,
                call.Cancellation
            ),
            _ => throw new ArgumentException(
                "Building a velocity model needs prestack data, but these are stacked: every offset is 0. "
                    + "Give their RMS velocity with --velocity. A velocity in depth is for `migrate depth`."
            ),
        };

    /// <summary>Runs the job and writes its results. A line without usable reflections gets its first arrivals' model.</summary>
    private static Verdict Image(Invocation call, string folder, Survey survey, ImagingOptions options, bool segy)
    {
        var title = Path.GetFileName(survey.Paths.FirstOrDefault() ?? "the line");
        Core.Workflow.FirstArrivalModel? Refraction() =>
            Imaging.FirstArrivals(survey, options, call.Screen, call.Cancellation);
        ImagingResult result;
        try
        {
            result = Imaging.Run(survey, options, call.Screen, call.Cancellation);
        }
        catch (NoReflectionsException refusal)
        {
            var only = Refraction();
            if (only is null && File.Exists(Path.Combine(folder, ResultNames.Image)))
            {
                // A job that fails must not cost the result of one that did not.
                throw new ArgumentException($"{refusal.Message} For a report, give a folder that holds no image.");
            }

            if (call.Writes)
            {
                SaveWithoutImage(call, folder, title, refusal, only);
            }

            return only is not null
                ? Verdict.Doubtful
                : throw new ArgumentException(
                    $"{refusal.Message} {Path.Combine(folder, ResultNames.Report)} shows the shots, their spectra and a brute stack."
                );
        }

        if (result.Quality.Verdict == Verdict.Unreliable && Refraction() is { } found && call.Writes)
        {
            var beside = Path.Combine(folder, ResultNames.FirstArrivals);
            call.Output.Claim(beside, "run");
            BreakVerbs.Save(call, beside, found.Breaks, found.Model, null, null);
            call.Screen.Warn($"The first arrivals do give a velocity, which is in {beside}.");
        }

        if (call.Writes)
        {
            if (segy)
            {
                result.SaveSegy(folder, call.Output, call.Screen, call.Cancellation);
            }

            Finish(call, folder, title, result, null);
        }

        return result.Quality.Verdict;
    }

    private static void SaveWithoutImage(
        Invocation call,
        string folder,
        string title,
        NoReflectionsException refusal,
        Core.Workflow.FirstArrivalModel? arrivals
    )
    {
        var report = new NoImageReport(refusal, arrivals);
        call.Output.Claim(folder, "run", ResultNames.OfMainJob);
        if (arrivals is not null)
        {
            call.Screen.Warn($"The result is {QualityFile.Word(report.Verdict)}. {string.Join(' ', report.Reasons)}");
            BreakVerbs.Save(call, folder, arrivals.Breaks, arrivals.Model, null, null);
        }

        call.Write(Path.Combine(folder, ResultNames.Stack), refusal.Inspection.Stack);
        call.Output.Write(Path.Combine(folder, "quality.json"), stream =>
            QualityFile.Write(stream, report.Verdict, report.Reasons, 0, [], refusal.Prepared.Trials)
        );
        call.Report(folder, (stream, warnings) => report.Write(stream, title, warnings, call.Drawing));
        call.Commit();
    }

    /// <summary>What repeats the job from any folder and on any machine that has its files.</summary>
    private static JobSettings Repeatable(ReadOptions reading, ImagingOptions options) =>
        new()
        {
            Reading = reading with
            {
                Threads = null,
                Geometry = [.. reading.Geometry.Select(Path.GetFullPath)],
                LinePath = reading.LinePath is { } line ? Path.GetFullPath(line) : null,
            },
            Imaging = options with { Threads = null, StageFolder = null },
        };

    /// <summary>The folder's own table of picks may be the velocity that is given. It is then not written.</summary>
    private static void CheckTargets(Invocation call, string folder, string? velocity)
    {
        var isOwnTable =
            velocity is not null
            && Api.Formats.OutputTarget.IsAmong(
                Api.Formats.OutputTarget.Resolve(Path.Combine(folder, ResultNames.Picks)),
                [velocity]
            );
        var names = ImagingResult.FileNames.Where(name => !isOwnTable || name != ResultNames.Picks);
        call.Targets(folder, "run", [.. names, ResultNames.Settings, ResultNames.Report]);
    }

    private static void Finish(Invocation call, string folder, string title, ImagingResult result, Truth? truth)
    {
        NoteResumed(call, result.Resumed);
        var report = Path.Combine(folder, ResultNames.Report);
        result.Save(folder, call.Output);
        var rerun = RepeatCommand.Of(
            truth is null ? call.Words : ["run", Path.Combine(folder, "line.sgy"), "--out", folder],
            result
        );
        Conclude(call, folder, result.Options, (stream, warnings) =>
            new ImagingReport(result, warnings, call.Drawing) { Truth = truth, Rerun = rerun }.Write(stream, title)
        );
        if (truth is not null || !call.Screen.Quiet)
        {
            call.Screen.Print([
                Headlines.Verdict(result.Quality),
                Headlines.Model(result),
                .. truth?.Errors ?? [],
                .. result.Settings.Where(setting => setting.Name.StartsWith("Mis-tie", StringComparison.Ordinal)),
                Headlines.Flatness(result),
                new("Report", report),
            ]);
        }
    }
}
