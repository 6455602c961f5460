using System.Text.Json;
using Seismic.Api;
using Seismic.Core;
using Seismic.Core.Conversion;

namespace ConversionMethods;

/// <summary>
/// Each method of conversion to depth, on Dix velocities made along image rays, vertically, and with noise.
/// </summary>
internal static class DepthTable
{
    private static readonly Axis Depths = Axis.Range(Quantity.Depth, 0, 2700, 20);

    private static readonly Dictionary<DepthMethod, string> Published = new()
    {
        [DepthMethod.LaxFriedrichs] = "11",
        [DepthMethod.Wavefront] = "0.68",
    };

    public static void Print(string folder)
    {
        Case[] cases = [.. Cases("Gaussian", Gaussian, 20_000, 1.4), .. Cases("fault", Fault, 12_000, 2)];
        foreach (var input in cases)
        {
            GridFile.Write(Path.Combine(folder, $"{input.File}-dix.rsf"), input.Dix.Grid);
            GridFile.Write(Path.Combine(folder, $"{input.File}-truth.rsf"), input.Truth);
        }

        Console.WriteLine($"| method | {string.Join(" | ", cases.Select(input => input.Name))} | Valente, Gaussian |");
        Console.WriteLine($"|{string.Concat(Enumerable.Repeat(" --- |", cases.Length + 2))}");
        foreach (var method in Enum.GetValues<DepthMethod>())
        {
            Console.WriteLine(
                $"| `{JsonNamingPolicy.KebabCaseLower.ConvertName($"{method}")}` | {string.Join(" | ", cases.Select(input => Score(input, method, folder)))} | {Published.GetValueOrDefault(method)} |"
            );
        }
    }

    private static double Gaussian(double z, double x) =>
        2000 + (2000 * Math.Exp(-0.15e-6 * (Math.Pow(x - 10_000, 2) + Math.Pow(z - 2000, 2))));

    /// <summary>A gradient, and a soft step of 500 m/s that a smooth dipping fault throws by 400 m.</summary>
    private static double Fault(double z, double x) =>
        2050 + (0.4 * z) + (250 * Math.Tanh((z - 1100 - (200 * Math.Tanh((x - 5500 - (0.5 * z)) / 1200))) / 400));

    private static Case[] Cases(string name, Func<double, double, double> velocity, double length, double lastTime)
    {
        var x = Axis.Range(Quantity.Distance, 0, length, 50);
        var model = new DepthVelocity(
            Grid.Tabulate(Quantity.Velocity, Axis.Range(Quantity.Depth, 0, 3500, 20), x, velocity)
        );
        var options = new ToTimeOptions { Time = Axis.Range(Quantity.Time, 0, lastTime, 0.004) };
        var (alongRays, truth) = (TimeDepth.ToTime(model, options).Dix, model.Grid.Resample(Depths, x));
        return
        [
            new($"{name}, rays", alongRays, truth),
            new($"{name}, noisy", new DixVelocity(Noise.Add(alongRays.Grid, 0.005, 12, 3)), truth),
            new($"{name}, vertical", TimeDepth.ToTime(model, options with { Vertical = true }).Dix, truth),
        ];
    }

    /// <summary>
    /// The largest and the RMS error in percent, where the method's rays arrived and 1 km or more from the ends.
    /// </summary>
    private static string Score(Case input, DepthMethod method, string folder)
    {
        var result = TimeDepth.ToDepth(
            input.Dix,
            new()
            {
                Method = method,
                Z = Depths,
                OnWarning = _ => { },
            }
        );
        var (found, x) = (result.Velocity.Grid, input.Truth.X);
        GridFile.Write(Path.Combine(folder, $"{input.File}-{method}.rsf".ToLowerInvariant()), found);
        double[] errors =
        [
            .. from column in Enumerable.Range(0, x.Count)
            from row in Enumerable.Range(0, Depths.Count)
            where x[column] >= 1000 && x[column] <= x.Last - 1000 && result.Maps.Reached[row, column] > 0
            select 100 * Math.Abs((found[row, column] / input.Truth[row, column]) - 1.0),
        ];
        var ending = result.Stable ? string.Empty : $" (to {result.Rays.Time.Last:F2} s)";
        return $"{Digits(errors.Max())} / {Digits(Math.Sqrt(errors.Average(error => error * error)))}{ending}";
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
