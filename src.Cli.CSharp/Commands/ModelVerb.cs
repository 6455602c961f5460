using System.Globalization;

namespace Seismic.Cli.Commands;

/// <summary><c>model</c>.</summary>
internal static class ModelVerb
{
    public static Verb Create()
    {
        var usual = new ModellingOptions();
        var verb = new Verb(
            "model",
            "Models shots and a zero-offset section of a layered earth, by ray tracing.",
            "model earth.txt --shots 500:3950:50 --offsets 600:1775:25 --multiples 3 --out synthetic"
        );
        var file = verb.Input(
            "EARTH",
            "Text whose lines alternate, from the top, between `layer VELOCITY [DENSITY]` and `interface X Z X Z ...`, in m/s and m."
        );
        var folder = verb.Required("--out", "DIR", $"Folder for {string.Join(", ", ModelledSurvey.FileNames)}.");
        var shots = verb.Range(
            "--shots",
            Quantity.Distance,
            "The sources' x, m. Default: every two receiver spacings."
        );
        var offsets = verb.Range(
            "--offsets",
            Quantity.Offset,
            "The receivers' signed offsets, m. Default: a split spread out to the greatest depth."
        );
        var times = verb.Range("--t", Quantity.Time, "Times, s. Default: past the last event.");
        var x = verb.Range(
            "--x",
            Quantity.Distance,
            "x of the section, the attributes and the velocity, m. Default: every half receiver spacing."
        );
        var z = verb.Range(
            "--z",
            Quantity.Depth,
            "Depths of the velocity, m. Default: a tenth beyond the last interface."
        );
        var frequency = verb.Number(
            "--frequency",
            "HZ",
            $"Peak frequency of the Ricker wavelet. Default: {usual.Frequency}."
        );
        var multiples = verb.Parsed<int[]?>(
            "--multiples",
            "LAYER,...",
            "Layers, from 1, whose symmetric multiples are modelled. Default: none.",
            text => Array.ConvertAll(text.Split(','), Whole)
        );
        var noise = verb.Number(
            "--noise",
            "RATIO",
            "RMS of the noise in the shots over that of the signal. Default: 0."
        );
        var seed = verb.Parsed<int?>("--seed", "N", $"Seed of the noise. Default: {usual.Seed}.", text => Whole(text));
        return verb.Does(call =>
        {
            var earth = EarthFile.Read(call.Input(file));
            call.Targets(call.Get(folder), ModelledSurvey.FileNames);
            var options = call.With(usual) with
            {
                Shots = call.Get(shots),
                Offsets = call.Get(offsets),
                Times = call.Get(times),
                X = call.Get(x),
                Z = call.Get(z),
                Frequency = call.Get(frequency) ?? usual.Frequency,
                Multiples = call.Get(multiples) ?? [],
                Noise = call.Get(noise) ?? usual.Noise,
                Seed = call.Get(seed) ?? usual.Seed,
            };
            Modelling.Run(earth, options, call.Screen, call.Cancellation).Save(call.Get(folder), call.Output);
        });
    }

    public static int Whole(string text) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new ArgumentException($"\"{text}\" is not a whole number.");
}
