using System.Text.Json;
using Seismic.Api;
using Seismic.Core;
using Seismic.Core.Conversion;

namespace ConversionMethods;

/// <summary>The methods of conversion to depth, on Dix velocities whose model is known.</summary>
internal static class DepthTable
{
    /// <summary>Valente's step of 0.04 ms, taken as one-way.</summary>
    private const double PublishedStep = 8e-5;

    private static readonly Axis Depths = Axis.Range(Quantity.Depth, 0, 2700, 20);

    /// <summary>Every method on two smooth models, and then Valente's first experiment as he made it.</summary>
    public static void PrintSmooth(string folder)
    {
        var gaussian = Cases("Gaussian", Tabulate(Gaussian, 20_000), 1.4);
        var fault = Cases("fault", Tabulate(Fault, 12_000), 2);
        Print([.. gaussian, .. fault], Enum.GetValues<DepthMethod>(), folder);
        Console.WriteLine();
        Console.WriteLine("| method | Valente, largest | ours, largest / RMS |\n| --- | --- | --- |");
        (DepthMethod Method, double? Step, string Published)[] rows =
        [
            (DepthMethod.PublishedLaxFriedrichs, PublishedStep, "11"),
            (DepthMethod.LaxFriedrichs, PublishedStep, ""),
            (DepthMethod.Wavefront, null, "0.68"),
        ];
        foreach (var (method, step, published) in rows)
        {
            Console.WriteLine($"| `{Name(method)}` | {published} | {Score(gaussian[2], method, step, null)} |");
        }
    }

    /// <summary>Valente's second experiment: a complex model, smoothed until its image rays just do not cross.</summary>
    public static void PrintRough(Grid? model, string folder)
    {
        var sharp = model ?? Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 20, 176), Axis.Distance(0, 25, 361), Folds);
        var made = Cases("rough", new DepthVelocity(Blur(sharp, 320)), 1.9);
        var picked = Noise.Add(Conversion.ToRms(made[0].Dix).Grid, 0.01, 12, 3);
        var estimated = Conversion.ToDix(new RmsVelocity(picked), new() { OnWarning = _ => { } }).Velocity;
        DepthMethod[] methods =
        [
            DepthMethod.Automatic,
            DepthMethod.Spreading,
            DepthMethod.Vertical,
            DepthMethod.PublishedLaxFriedrichs,
            DepthMethod.Wavefront,
        ];
        Print([made[0], made[2], new("rough, estimated", estimated, made[0].Truth)], methods, folder);
    }

    private static void Print(Case[] cases, DepthMethod[] methods, string folder)
    {
        foreach (var input in cases)
        {
            GridFile.Write(Path.Combine(folder, $"{input.File}-dix.rsf"), input.Dix.Grid);
            GridFile.Write(Path.Combine(folder, $"{input.File}-truth.rsf"), input.Truth);
        }

        Console.WriteLine($"| method | {string.Join(" | ", cases.Select(input => input.Name))} |");
        Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", cases.Length + 1))}");
        foreach (var method in methods.OrderBy(method => method is not DepthMethod.Automatic))
        {
            var scores = cases.Select(input => Score(input, method, null, folder));
            Console.WriteLine($"| `{Name(method)}` | {string.Join(" | ", scores)} |");
        }
    }

    private static string Name(DepthMethod method) => JsonNamingPolicy.KebabCaseLower.ConvertName($"{method}");

    private static double Gaussian(double z, double x) =>
        2000 + (2000 * Math.Exp(-0.15e-6 * (Math.Pow(x - 10_000, 2) + Math.Pow(z - 2000, 2))));

    /// <summary>A gradient, and a soft step of 500 m/s that a smooth dipping fault throws by 400 m.</summary>
    private static double Fault(double z, double x) =>
        2050 + (0.4 * z) + (250 * Math.Tanh((z - 1100 - (200 * Math.Tanh((x - 5500 - (0.5 * z)) / 1200))) / 400));

    /// <summary>Layers 250 m thick, folded ever more with depth, and cut by a fault with 400 m of throw.</summary>
    private static double Folds(double z, double x)
    {
        var lifted = z + (0.1 * z * Math.Sin(x / 600)) - (x > 4200 + (0.6 * z) ? Math.Min(400, z / 3) : 0);
        var layer = Math.Floor(lifted / 250);
        return 1600 + (230 * layer) + (150 * Math.Sin(2.3 * layer));
    }

    /// <summary>The velocity whose slowness is a Gaussian mean, with this standard deviation in metres.</summary>
    private static Grid Blur(Grid sharp, double deviation)
    {
        double[] lags = [.. Enumerable.Range(-60, 121).Select(k => k / 15.0)];
        static double Weight(double lag) => Math.Exp(-lag * lag / 2);
        var total = lags.Sum(Weight);
        Grid Along(Grid grid, double down, double across) =>
            Grid.Tabulate(Quantity.Velocity, grid.Vertical, grid.X, (z, x) =>
                total / lags.Sum(lag => Weight(lag) / grid.At(z + (lag * down), x + (lag * across)))
            );
        return Along(Along(sharp, deviation, 0), 0, deviation);
    }

    private static DepthVelocity Tabulate(Func<double, double, double> velocity, double length) =>
        new(
            Grid.Tabulate(
                Quantity.Velocity,
                Axis.Range(Quantity.Depth, 0, 3500, 20),
                Axis.Range(Quantity.Distance, 0, length, 50),
                velocity
            )
        );

    /// <summary>The Dix velocity of a model along image rays, the same with noise, and that made vertically.</summary>
    private static Case[] Cases(string name, DepthVelocity model, double lastTime)
    {
        var options = new ToTimeOptions { Time = Axis.Range(Quantity.Time, 0, lastTime, 0.004) };
        var (alongRays, truth) = (TimeDepth.ToTime(model, options).Dix, model.Grid.Resample(Depths, model.Grid.X));
        return
        [
            new($"{name}, rays", alongRays, truth),
            new($"{name}, noisy", new DixVelocity(Noise.Add(alongRays.Grid, 0.005, 12, 3)), truth),
            new($"{name}, vertical", TimeDepth.ToTime(model, options with { Vertical = true }).Dix, truth),
        ];
    }

    /// <summary>
    /// The largest and the RMS error in percent, where the method's rays arrived and 1 km or more from the ends. A star
    /// marks a result that came with a warning.
    /// </summary>
    private static string Score(Case input, DepthMethod method, double? step, string? folder)
    {
        var star = string.Empty;
        var result = TimeDepth.ToDepth(
            input.Dix,
            new()
            {
                Method = method,
                Step = step,
                Z = Depths,
                OnWarning = _ => star = @"\*",
            }
        );
        var (found, x) = (result.Velocity.Grid, input.Truth.X);
        if (folder is not null)
        {
            GridFile.Write(Path.Combine(folder, $"{input.File}-{Name(method)}.rsf"), found);
        }

        double[] errors =
        [
            .. from column in Enumerable.Range(0, x.Count)
            from row in Enumerable.Range(0, Depths.Count)
            where x[column] >= x.First + 1000 && x[column] <= x.Last - 1000 && result.Maps.Reached[row, column] > 0
            select 100 * Math.Abs((found[row, column] / input.Truth[row, column]) - 1.0),
        ];
        var ending = result.Stable ? string.Empty : $" (to {result.Rays.Time.Last:F2} s)";
        return $"{Digits(errors.Max())} / {Digits(Math.Sqrt(errors.Average(error => error * error)))}{star}{ending}";
    }

    private static string Digits(double value) =>
        value >= 10 ? $"{value:F0}"
        : value >= 1 ? $"{value:F1}"
        : value >= 0.1 ? $"{value:F2}"
        : $"{value:F3}";

    private sealed record Case(string Name, DixVelocity Dix, Grid Truth)
    {
        public string File => Name.Replace(", ", "-", StringComparison.Ordinal).ToLowerInvariant();
    }
}
