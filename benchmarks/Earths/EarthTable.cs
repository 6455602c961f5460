using System.Diagnostics;
using Seismic.Api;

namespace Seismic.Benchmarks.Earths;

/// <summary>The main job, with no options, over generated earths: a table of its errors and verdicts.</summary>
internal static class EarthTable
{
    /// <summary>The middle half of the line, where the fold is full.</summary>
    private static readonly double[] Scored = Axis.Range(Quantity.Distance, Earth.Width / 4, 3 * Earth.Width / 4, 50)
        .Coordinates();

    /// <summary>Runs the earths whose names hold one of these words, or all if there are none.</summary>
    public static void Run(string[] words)
    {
        Console.WriteLine("| earth | velocity error | depth error | verdict | trusted depth | last marker | time |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        var folder = Directory.CreateTempSubdirectory("seismic-earths");
        try
        {
            foreach (var earth in Earth.All.Where(earth => words.Length == 0 || words.Any(earth.Name.Contains)))
            {
                using var shots = EarthShots.Model(earth, Path.Combine(folder.FullName, "shots.su"));
                var clock = Stopwatch.StartNew();
                ImagingResult result;
                try
                {
                    result = Imaging.Run(shots);
                }
                catch (NoReflectionsException)
                {
                    Console.WriteLine($"| {earth.Name} | | | no reflections found | | | |");
                    continue;
                }

                string[] cells =
                [
                    earth.Name,
                    $"{100 * VelocityError(earth, result.Velocity.Grid):F1}%",
                    $"{100 * DepthError(earth, result.Image):F1}%",
                    result.Quality.Verdict.ToString().ToLowerInvariant(),
                    $"{result.Quality.TrustedDepth:F0} m",
                    $"{earth.Size * earth.Marker(Earth.Markers, Earth.Width / 2):F0} m",
                    $"{clock.Elapsed.TotalSeconds:F0} s",
                ];
                Console.WriteLine($"| {string.Join(" | ", cells)} |");
                if (result.Quality.Verdict != Verdict.Good)
                {
                    Console.Error.WriteLine($"{earth.Name}: {string.Join(' ', result.Quality.Reasons)}");
                }
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

    /// <summary>
    /// The RMS relative error in the rock above the last marker. Both models are averaged over a wavelength in depth,
    /// since no traveltime resolves the thin beds.
    /// </summary>
    private static double VelocityError(Earth earth, Grid found)
    {
        const double Half = 50;
        static double Slowness(double z, Func<double, double> velocity) =>
            Axis.Range(Quantity.Depth, z - Half, z + Half, 5).Coordinates().Average(at => 1 / velocity(at));
        return Rms(
            from x in Scored
            from z in Axis.Range(Quantity.Depth, earth.Top(x) + Half, earth.Marker(Earth.Markers, x), 25).Coordinates()
            let truth = Slowness(z, at => earth.Speed * earth.Velocity(at, x))
            select (truth / Slowness(z, at => found.At(earth.Size * at, earth.Size * x))) - 1
        );
    }

    /// <summary>
    /// The RMS distance from each marker to the image's strongest peak or trough within half the markers' spacing, over
    /// its depth.
    /// </summary>
    private static double DepthError(Earth earth, Grid image)
    {
        const double Half = Earth.MarkerSpacing / 2;
        var shifts = Axis.Range(Quantity.Depth, -Half, Half, 1).Coordinates();
        return Rms(
            from x in Scored
            from marker in Enumerable.Range(1, Earth.Markers)
            let z = earth.Marker(marker, x)
            select shifts.MaxBy(shift => Math.Abs(image.At(earth.Size * (z + shift), earth.Size * x))) / z
        );
    }
}
