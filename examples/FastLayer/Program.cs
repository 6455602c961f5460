using Seismic.Api;
using Seismic.Core;

// The experiment of Cunha et al. (2003): a flat reflector under a curved, fast layer, by Kirchhoff time migration and
// by tau-p migration with redatuming. The argument is the folder for the grids.
const double Slow = 2000,
    Fast = 6000,
    Base = 1800;
static double Top(double x) => 550 + (110 * Math.Cos(2 * Math.PI * x / 4000));

var knots = Axis.Distance(-1000, 100, 61).Coordinates();
var earth = EarthFile.Parse(
    FormattableString.Invariant(
        $"""
        layer {Slow}
        interface {string.Join(' ', knots.Select(x => FormattableString.Invariant($"{x} {Top(x)}")))}
        layer {Fast}
        interface {knots[0]} {Base} {knots[^1]} {Base}
        layer 3000
        """
    )
);
var (x, z, time) = (Axis.Distance(0, 20, 201), Axis.Depth(0, 5, 481), Axis.Time(0, 0.004, 326));
var modelled = Modelling.Run(
    earth,
    new()
    {
        Shots = Axis.Distance(-500, 25, 201),
        Offsets = new Axis(Quantity.Offset, 25, 25, 32),
        Times = time,
        X = x,
        Z = z,
    }
);

// Two-way times along vertical rays give both the RMS velocity and the way from time to depth.
static double TimeAt(double depth, double x) =>
    2 * ((Math.Min(depth, Top(x)) / Slow) + (Math.Max(depth - Top(x), 0) / Fast));
static double Rms(double t, double x) =>
    t <= TimeAt(Top(x), x)
        ? Slow
        : Math.Sqrt((Fast * Fast) - (((Fast * Fast) - (Slow * Slow)) * TimeAt(Top(x), x) / t));

var kirchhoff = Migration
    .Time(modelled.Survey, new RmsVelocity(Grid.Tabulate(Quantity.Velocity, time, x, Rms)), new() { X = x })
    .Image;
RmsVelocity[] velocities = [RmsVelocity.Constant(Slow), RmsVelocity.Constant(Fast)];
var stations = Axis.Distance(-1000, 25, 241).Coordinates();
Datum[] datums = [new(stations, stations.Select(at => TimeAt(Top(at), at)))];
(string Name, Grid Depth)[] images =
[
    ("kirchhoff", Grid.Tabulate(Quantity.Amplitude, z, x, (depth, at) => kirchhoff.At(TimeAt(depth, at), at))),
    ("taup", TauP.Migrate(modelled.Survey, velocities, datums, new() { X = x, Vertical = z }).Image),
];

Directory.CreateDirectory(args[0]);
GridFile.Write(Path.Combine(args[0], "velocity.rsf"), modelled.Velocity.Grid);
GridFile.Write(Path.Combine(args[0], "kirchhoff-time.rsf"), kirchhoff);
Console.WriteLine("| migration | RMS depth error of the flat reflector, m | largest, m |\n| --- | --- | --- |");
foreach (var (name, image) in images)
{
    var errors = Enumerable.Range(0, x.Count).Select(column => Trough(image, column) - Base).ToArray();
    Console.WriteLine(
        FormattableString.Invariant(
            $"| {name} | {Math.Sqrt(errors.Average(error => error * error)):F1} | {errors.Max(Math.Abs):F1} |"
        )
    );
    GridFile.Write(Path.Combine(args[0], $"{name}-depth.rsf"), image);
}

// The velocity falls at the base, so its reflection is a trough. A parabola places it between the samples.
double Trough(Grid image, int column)
{
    var row = Enumerable.Range(z.Nearest(Base - 400), 161).MinBy(row => image[row, column]);
    var (above, at, below) = (image[row - 1, column], image[row, column], image[row + 1, column]);
    return z[row] + (0.5 * z.Step * (above - below) / (above - (2 * at) + below));
}
