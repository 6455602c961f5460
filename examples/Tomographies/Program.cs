using Seismic.Api;
using Seismic.Core;

// The experiment of Praxedes and Cruz (2011): both tomographies, from noisy shots alone, against the Dix model.
// Arguments: the earth (examples/eight-layers.txt), and a folder for the results.
var earth = EarthFile.Read(args[0]);
var modelled = Modelling.Run(
    earth,
    new()
    {
        Shots = Axis.Range(Quantity.Distance, earth.FirstX, earth.LastX - 50, 50),
        Offsets = Axis.Range(Quantity.Offset, -1500, 1500, 25),

        // Wide-angle reflections from the top rule the RMS, so this is about as strong as the deepest reflections.
        Noise = 0.04,
    }
);
GridFile.Write(Path.Combine(args[1], "truth.rsf"), modelled.Velocity.Grid);

// The ends of the line, where the fold is low, are not scored.
var margin = 0.15 * (earth.LastX - earth.FirstX);
var scored = Axis.Range(Quantity.Distance, earth.FirstX + margin, earth.LastX - margin, 50);
double[] places = [.. Enumerable.Range(0, scored.Count).Select(i => scored[i])];
var options = new ImagingOptions
{
    SurfaceVelocity = earth.Layers[0].Velocity,
    X = Axis.Range(Quantity.Distance, earth.FirstX, earth.LastX, 25),
    Z = Axis.Range(Quantity.Depth, 0, 1.1 * earth.Bottom, 5),
};

Console.WriteLine("| model | picks | depth error of all reflectors, m | of the worst, m | flatness |");
Console.WriteLine("| --- | --- | --- | --- | --- |");
foreach (
    var (name, method) in new[]
    {
        ("dix", VelocityMethod.Dix),
        ("stereo", VelocityMethod.Stereo),
        ("nip", VelocityMethod.Nip),
    }
)
{
    var result = Imaging.Run(modelled.Survey, options with { Method = method });
    result.Save(Path.Combine(args[1], name));
    double[] errors =
    [
        .. earth.Interfaces.Select(horizon =>
            Rms(places.Select(x => PeakNear(result.Image, horizon.Depth(x), x) - horizon.Depth(x)))
        ),
    ];
    Console.WriteLine(
        $"| {name} | {result.Refinement?.Tomography.Points.Length ?? result.Picked.Picks.Length}"
            + $" | {Rms(errors):F1} | {errors.Max():F1} | {result.Flatness:F2} |"
    );
}

static double Rms(IEnumerable<double> values) => Math.Sqrt(values.Average(value => value * value));

static double PeakNear(Grid image, double z, double x) =>
    z + Enumerable.Range(-120, 241).MaxBy(shift => image.At(z + shift, x));
