using Seismic.Api;
using Seismic.Core;

namespace ConversionMethods;

/// <summary>Each method of Dix inversion, on RMS velocities with correlated errors of 1%.</summary>
internal static class DixTable
{
    private static readonly Axis Time = Axis.Range(Quantity.Time, 0, 3, 0.004);
    private static readonly Axis X = Axis.Range(Quantity.Distance, 0, 8000, 50);
    private static readonly JobOptions Quiet = new() { OnWarning = _ => { } };

    public static void Print(string folder)
    {
        (string Name, double Fold, double Transition)[] models =
        [
            ("gentle", 0.05, 0.15),
            ("folded", 0.25, 0.08),
            ("blocky", 0.1, 0.004),
        ];
        var cases = Array.ConvertAll(models, model => Case(model.Name, model.Fold, model.Transition, folder));
        (string Name, Func<RmsVelocity, Grid, Grid> Invert)[] methods =
        [
            ("plain", (rms, _) => Conversion.ToPlainDix(rms.Grid, Quiet).Interval),
            ("trace by trace, first differences", (rms, _) => Invert(rms, new() { Order = 1, LateralLength = 0 })),
            ("trace by trace, second differences", (rms, _) => Invert(rms, new() { LateralLength = 0 })),
            ("first differences", (rms, _) => Invert(rms, new() { Order = 1 })),
            ("second differences", (rms, _) => Invert(rms, new())),
            ("shaping", (rms, _) => Invert(rms, new() { Shaping = true })),
            ("shaping along dips", (rms, image) => Invert(rms, new() { Shaping = true, Image = image })),
        ];
        Console.WriteLine($"| method | {string.Join(" | ", models.Select(model => model.Name))} |");
        Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", models.Length + 1))}");
        foreach (var (name, invert) in methods)
        {
            var errors = cases.Select(input =>
            {
                var found = invert(input.Rms, input.Image);
                GridFile.Write(
                    Path.Combine(
                        folder,
                        $"{input.Name}-{name.Replace(",", null, StringComparison.Ordinal).Replace(' ', '-')}.rsf"
                    ),
                    found
                );
                return 100
                    * Math.Sqrt(
                        found
                            .Values.ToArray()
                            .Zip(input.Truth.Values.ToArray(), (a, b) => Math.Pow((a / b) - 1.0, 2))
                            .Average()
                    );
            });
            Console.WriteLine($"| {name} | {string.Join(" | ", errors.Select(error => $"{error:F2}"))} |");
        }
    }

    private static Grid Invert(RmsVelocity rms, DixOptions options) =>
        Conversion.ToDix(rms, options with { OnWarning = Quiet.OnWarning }).Velocity.Grid;

    /// <summary>Four steps in velocity that follow a fold, and an image whose reflections follow it too.</summary>
    private static (string Name, Grid Truth, RmsVelocity Rms, Grid Image) Case(
        string name,
        double fold,
        double transition,
        string folder
    )
    {
        (double Time, double Step)[] steps = [(0.6, 400), (1.2, 600), (1.7, -300), (2.3, 700)];
        double Age(double t, double x) => t + (fold * Math.Sin(x / 1000));
        var truth = Grid.Tabulate(Quantity.Velocity, Time, X, (t, x) =>
            1700
            + (150 * t)
            + steps.Sum(step => step.Step * 0.5 * (1 + Math.Tanh((Age(t, x) - step.Time) / transition)))
        );
        var image = Grid.Tabulate(Quantity.Amplitude, Time, Axis.Range(Quantity.Distance, 0, X.Last, 25), (t, x) =>
            Math.Sin(110 * Age(t, x)) + Math.Sin(170 * Age(t, x))
        );
        var rms = Noise.Add(Conversion.ToRms(new DixVelocity(truth)).Grid, 0.01, 6, 1);
        GridFile.Write(Path.Combine(folder, $"{name}-truth.rsf"), truth);
        GridFile.Write(Path.Combine(folder, $"{name}-rms.rsf"), rms);
        GridFile.Write(Path.Combine(folder, $"{name}-image.rsf"), image);
        return (name, truth, new RmsVelocity(rms), image);
    }
}
