using System.Globalization;
using Seismic.Api;
using Seismic.Core;
using Seismic.Core.Conversion;

// Takes a Gaussian anomaly to time and back by each route, prints the errors, and writes the grids to a folder.
if (
    args.Length is not (1 or 2)
    || !int.TryParse(args.ElementAtOrDefault(1) ?? "201", CultureInfo.InvariantCulture, out var traces)
    || traces < 2
)
{
    Console.Error.WriteLine("Usage: VolumeConversion FOLDER [TRACES ALONG EACH SIDE]");
    return 1;
}

var side = Axis.Distance(-8000, 16_000.0 / (traces - 1), traces);
var z = Axis.Range(Quantity.Depth, 0, 2000, 20);
var model = Anomaly(Axis.Range(Quantity.Depth, 0, 3000, 50));
var truth = Anomaly(z);
double[] azimuths = [0, 60, 120];
var dix = TimeDepth.ToTime(model, azimuths, new() { Time = Axis.Time(0, 0.006, 351) }).Dix;
GridFile.Write(Path.Combine(args[0], "model.rsf"), model);
foreach (var (azimuth, volume) in azimuths.Zip(dix))
{
    GridFile.Write(Path.Combine(args[0], $"dix-{azimuth}.rsf"), volume);
}

Console.WriteLine("| route | largest error, % | RMS error, % | nodes reached, % |\n| --- | --- | --- | --- |");
Score("three azimuths", TimeDepth.ToDepth(dix, azimuths, new() { Z = z }));
Score("one azimuth", TimeDepth.ToDepth([dix[1]], [azimuths[1]], new() { Z = z }));
Score("vertical stretch", TimeDepth.ToDepth([dix[1]], [azimuths[1]], new() { Z = z, Method = DepthMethod.Vertical }));
return 0;

// 2000 m/s, and 1000 m/s more at a centre 2 km deep, with a standard deviation of 2 km.
Grid Anomaly(Axis depths) =>
    new(
        Quantity.Velocity,
        [depths, side, side],
        [
            .. from x in side.Coordinates()
            from y in side.Coordinates()
            from depth in depths.Coordinates()
            select (float)(2000 + (1000 * Math.Exp(-((x * x) + (y * y) + Math.Pow(depth - 2000, 2)) / 8e6))),
        ]
    );

void Score(string route, DepthConversion<Grid> result)
{
    var errors = Enumerable
        .Range(0, truth.Values.Length)
        .Select(i => 100 * Math.Abs((result.Velocity.Values[i] / truth.Values[i]) - 1.0));
    var reached = 100.0 * result.Maps.Reached.Values.Count(1) / truth.Values.Length;
    Console.WriteLine(
        $"| {route} | {errors.Max():F3} | {Math.Sqrt(errors.Average(error => error * error)):F4} | {reached:F1} |"
    );
    GridFile.Write(Path.Combine(args[0], $"{route.Replace(' ', '-')}.rsf"), result.Velocity);
}
