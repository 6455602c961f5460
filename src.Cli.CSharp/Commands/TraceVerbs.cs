namespace Seismic.Cli.Commands;

/// <summary><c>sort</c> and <c>prepare</c>.</summary>
internal static class TraceVerbs
{
    private static readonly (string, PreparationSteps)[] Steps =
    [
        ("rejection", PreparationSteps.Rejection),
        ("band", PreparationSteps.BandPass),
        ("mute", PreparationSteps.Mute),
        ("gain", PreparationSteps.Gain),
        ("sea", PreparationSteps.Sea),
        ("swell", PreparationSteps.Swell),
        ("multiples", PreparationSteps.Multiples),
        ("wavelet", PreparationSteps.Wavelet),
        ("hum", PreparationSteps.Hum),
        ("statics", PreparationSteps.Statics),
        ("ground-roll", PreparationSteps.GroundRoll),
        ("stations", PreparationSteps.Stations),
        ("all", PreparationSteps.All),
    ];

    private static readonly (string, MultipleRemoval)[] Demultiples =
    [
        ("srme", MultipleRemoval.Surface),
        ("reverberation", MultipleRemoval.Reverberation),
        ("radon", MultipleRemoval.Radon),
        ("radon-after-nmo", MultipleRemoval.RadonAfterNmo),
    ];

    public static Verb Sort()
    {
        var verb = new Verb(
            "sort",
            "Sorts a line into common shot, receiver, offset or midpoint gathers.",
            "sort line.sgy --by cmp --out cmps.sgy"
        );
        var line = verb.Line(statics: false);
        var by = verb.Choice(
            "--by",
            "The kind of gather.",
            [
                ("cs", GatherKind.CommonShot),
                ("cr", GatherKind.CommonReceiver),
                ("co", GatherKind.CommonOffset),
                ("cmp", GatherKind.CommonMidpoint),
            ],
            required: true
        );
        var output = TraceOutput(verb);
        return verb.Does(call => Save(call, call.Open(line).Sort(call.Get(by)!.Value), call.Target(output)));
    }

    public static Verb Prepare()
    {
        var verb = new Verb(
            "prepare",
            "Applies elevation statics, takes swell, multiples and the wavelet out of marine shots, drops bad traces, "
                + "and band-passes, mutes and gains the rest, as the data need.",
            "prepare line.sgy --band 10:60 --out prepared.sgy"
        );
        var line = verb.Line(
            "A 2-D line or a 3-D survey: SEG-Y, SU, SEG-2, SEG-D or RSF. A 3-D stack gets only the filters and gains that are given."
        );
        var output = TraceOutput(verb);
        var options = PreparationFlags(verb);
        var table = verb.Text("--statics", "CSV", "Also write the statics of each trace, s.");
        return verb.Does(call =>
        {
            var (survey, volume) = call.OpenEither(line);
            if (survey is null)
            {
                var wished = call.Has(table)
                    ? throw new ArgumentException("--statics needs a 2-D line.")
                    : call.With(options(call, null));
                PrepareVolume(call, volume!, wished, call.Target(output));
                return;
            }

            var given = call.With(options(call, survey));
            var target = call.Target(output);
            var statics = call.Get(table) is { } path ? call.Target(path) : null;
            var prepared = Preparation.Prepare(survey, given, call.Screen, call.Cancellation);
            prepared.Settings.ToList().ForEach(setting => call.Screen.Note($"{setting.Name}: {setting.Value}"));
            Save(call, prepared.Survey, target);
            if (statics is not null)
            {
                StaticsFile.Write(statics, prepared, call.Output);
            }
        });
    }

    /// <summary>Declares the flags that override the preparation, and returns the means to read them.</summary>
    public static Func<Invocation, Survey?, PreparationOptions> PreparationFlags(Verb verb)
    {
        var band = verb.Band("Band-pass, Hz. Default: from the data.");
        var mute = verb.Parsed<Mute?>(
            "--mute",
            "OFFSET:TIME,...",
            "Top mute, in m and s. Default: along the first arrivals, if there are any.",
            ParseMute
        );
        var inside = verb.Parsed<Mute?>(
            "--inside-mute",
            "OFFSET:TIME,...",
            "Silence what comes after these times, out to the last offset; m and s. Default: on land, if it helps the stack.",
            ParseMute
        );
        var fan = verb.Number(
            "--fan",
            "V",
            "Reject waves that cross a shot's spread below this velocity, m/s. Default: on land, if it helps the stack."
        );
        var power = verb.Number(
            "--time-power",
            "P",
            "Multiply by time to this power; 0 for none. Default: from the data."
        );
        var agc = verb.Number("--agc", "S", "AGC window, s; 0 for none. Default: from the data.");
        var skip = verb.Parsed(
            "--skip",
            "STEP,...",
            "Steps to leave out unless given: sea, swell, multiples, wavelet, hum, rejection, statics, ground-roll, stations, band, mute, gain or all.",
            text =>
                Array.ConvertAll(text.Split(','), word => Verb.Choose(word, Steps)) is var named
                && named.Contains(PreparationSteps.All)
                    ? PreparationSteps.All
                    : named.Aggregate(PreparationSteps.OnlyThese, (all, step) => all | step)
        );
        var water = verb.Parsed<WaterLayer?>(
            "--water",
            "VELOCITY:DEPTH",
            "A sea of this velocity and depth, in m/s and m. Default: picked along the line, if it is marine.",
            text => ParseWater(Verb.ParseNumbers(text, ':', 2, "velocity:depth"))
        );
        var swell = verb.Number(
            "--swell",
            "HZ",
            "Cut out swell and bursts up to this frequency. Default: from the data."
        );
        var multiples = verb.Parsed<MultipleRemoval?>(
            "--multiples",
            "METHOD,...",
            "How multiples are removed: srme, reverberation, radon or radon-after-nmo. Default: from the data.",
            text => text.Split(',').Aggregate(MultipleRemoval.None, (all, word) => all | Verb.Choose(word, Demultiples))
        );
        var decon = verb.Parsed<DeconvolutionFilter?>(
            "--decon",
            "GAP:LENGTH",
            "Predictive deconvolution, s; a gap of 0 spikes. Default: none.",
            text => ParseFilter(Verb.ParseNumbers(text, ':', 2, "gap:length"))
        );
        var breaks = verb.Text(
            "--breaks",
            "CSV",
            "Your own first breaks, with the columns trace and time. Default: picked, if statics need them."
        );
        return (call, survey) =>
            new()
            {
                Water = call.Get(water),
                SwellUpTo = call.Get(swell),
                Multiples = call.Get(multiples),
                FirstBreaks = call.Get(breaks) is { } path
                    ? BreakFile.Read(
                        call.Input(path),
                        survey ?? throw new ArgumentException("--breaks needs a 2-D line."),
                        call.Reading
                    )
                    : null,
                Deconvolution = call.Get(decon),
                Band = call.Get(band),
                Mute = call.Get(mute),
                InsideMute = call.Get(inside),
                Fan = call.Get(fan),
                TimePower = call.Get(power),
                AgcWindow = call.Get(agc),
                Skip = call.Get(skip),
            };
    }

    private static void PrepareVolume(Invocation call, Survey3D survey, PreparationOptions options, string target)
    {
        if (survey.Bins.IsStacked)
        {
            call.Output.WriteStack(
                target,
                Preparation.Filter(survey, options, call.Cancellation),
                call.Screen,
                call.Cancellation
            );
            return;
        }

        var prepared = Preparation.PrepareVolume(survey, options, call.Screen, call.Cancellation);
        prepared.Settings.ToList().ForEach(setting => call.Screen.Note($"{setting.Name}: {setting.Value}"));
        call.Output.Write(target, prepared.Survey, call.Screen, call.Cancellation);
    }

    private static WaterLayer ParseWater(double[] numbers) => new(numbers[0], Axis.Distance(0, 1, 1), [numbers[1]]);

    private static DeconvolutionFilter ParseFilter(double[] numbers) => new(numbers[0], numbers[1]);

    private static Mute ParseMute(string text)
    {
        var points = Array.ConvertAll(text.Split(','), point =>
            Verb.ParseNumbers(point, ':', 2, "offset:time,offset:time")
        );
        return new Mute(points.Select(point => point[0]), points.Select(point => point[1]), 0.04);
    }

    private static System.CommandLine.Option<string> TraceOutput(Verb verb) =>
        verb.Required(
            "--out",
            "FILE",
            "SEG-Y (.sgy, .segy) or SU (.su); any other name gives RSF, which keeps no geometry."
        );

    private static void Save(Invocation call, Survey survey, string target) =>
        call.Output.Write(target, survey, call.Screen, call.Cancellation);
}
