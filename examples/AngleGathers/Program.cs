// Gathers by angle give back a known change of amplitude with angle.
using Seismic.Api;
using Seismic.Core;

// A reflector at 800 m in 2000 m/s, whose amplitude is 1 − 2 sin²θ.
var time = Axis.Time(0, 0.004, 350);
TracePosition[] positions =
[
    .. from shot in Enumerable.Range(0, 81)
    from channel in Enumerable.Range(0, 72)
    select TracePosition.Between(25 * shot, 25 * (shot + channel)),
];
static float Sample(double offset, double t)
{
    var path = double.Hypot(1600, offset);
    var a = Math.Pow(Math.PI * 25 * (t - (path / 2000)), 2);
    return (float)((1 - (2 * Math.Pow(offset / path, 2))) * (1 - (2 * a)) * Math.Exp(-a));
}

float[] samples = [.. positions.SelectMany(position => time.Coordinates().Select(t => Sample(position.Offset, t)))];
using var line = Survey.From(new Gather(time, positions, samples));
var (z, velocity) = (Axis.Depth(0, 5, 201), DepthVelocity.Constant(2000));

var angles = Axis.Range(Quantity.Angle, 0, 40, 5);
var gathers = Migration.Depth(line, velocity, new() { Vertical = z, Angles = angles }).Gathers!;
var gather = gathers.Slice(gathers.X.Nearest(1400));

foreach (var angle in angles.Coordinates())
{
    Console.WriteLine(
        FormattableString.Invariant(
            $"{angle} {gather.At(800, angle):F3} for {Math.Cos(double.DegreesToRadians(2 * angle)):F3}"
        )
    );
}
