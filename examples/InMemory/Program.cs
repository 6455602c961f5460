using Seismic.Api;
using Seismic.Core;

// Traces that were never in a file: 21 shots over a reflector at 800 m, under 2000 m/s.
var time = Axis.Time(0, 0.004, 300);
TracePosition[] positions =
[
    .. from shot in Enumerable.Range(0, 21)
    from channel in Enumerable.Range(1, 24)
    select TracePosition.Between(50 * shot, (50 * shot) + (25 * channel)),
];
float[] samples = [.. positions.SelectMany(position => time.Coordinates().Select(t => Sample(position.Offset, t)))];
using var line = Survey.From(new Gather(time, positions, samples));

var (z, x) = (Axis.Depth(0, 5, 241), line.Geometry.Bins);
var velocity = new DepthVelocity(Grid.Tabulate(Quantity.Velocity, z, x, (depth, _) => depth < 800 ? 2000 : 2600));

var progress = new Progress<JobProgress>(step => Console.Error.WriteLine($"{step.Stage}: {step.Fraction:P0}"));
using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(10));
var image = Migration.Depth(line, velocity, new() { Vertical = z }, progress, deadline.Token).Image;

Console.WriteLine($"The reflector is at {z.Coordinates().MaxBy(depth => image.At(depth, 650))} m");

static float Sample(double offset, double t)
{
    var square = Math.Pow(Math.PI * 25 * (t - double.Hypot(0.8, offset / 2000)), 2);
    return (float)((1 - (2 * square)) * Math.Exp(-square));
}
