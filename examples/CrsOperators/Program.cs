using Seismic.Api;
using Seismic.Core;

// The experiment of Rosário (2015): each CRS operator against ray theory, for three primaries and a multiple.
// Arguments: the earth (examples/three-layers.txt), a folder for the stacks, and optionally one operator and a number
// of shots.
var shots = args.Length > 3 ? int.Parse(args[3], System.Globalization.CultureInfo.InvariantCulture) : 70;
var modelled = Modelling.Run(
    EarthFile.Read(args[0]),
    new()
    {
        Shots = Axis.Distance(500, 50, shots),
        Offsets = new Axis(Quantity.Offset, 600, 25, 48),
        Times = Axis.Time(0, 0.002, 851),
        X = Axis.Range(Quantity.Distance, Math.Min(1600, 500 + (25 * shots)), 500 + (50 * shots), 25),
        Frequency = 50,
        Multiples = [3],
    }
);

(string Name, Moveout Operator)[] operators =
[
    ("hyperbolic", Moveouts.Hyperbolic),
    ("fourth-order", Moveouts.FourthOrder),
    ("non-hyperbolic", Moveouts.NonHyperbolic),
];
Console.WriteLine("| operator | event | β₀, degrees | K_NIP, % | K_N, % of K_NIP | correlation |");
Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
foreach (var (name, moveout) in operators.Where(entry => args.Length < 3 || entry.Name == args[2]))
{
    var found = Crs.Stack(modelled.Survey, 3500, new() { Operator = moveout }).Sections;
    GridFile.Write(Path.Combine(args[1], $"{name}.rsf"), found.Stack);
    foreach (var rays in modelled.Attributes.GroupBy(row => row.Event, row => row.Ray))
    {
        double Rms(Func<NormalRay, double> error) => Math.Sqrt(rays.Average(ray => error(ray) * error(ray)));
        double Product(Grid a, Grid b) =>
            rays.Sum(ray =>
                Enumerable
                    .Range(-10, 21)
                    .Sum(lag => a.At(ray.Time + (0.002 * lag), ray.X) * b.At(ray.Time + (0.002 * lag), ray.X))
            );
        var angle = Rms(ray => found.Angle.At(ray.Time, ray.X) - ray.Angle);
        var knip = Rms(ray => 100 * (found.KNip.At(ray.Time, ray.X) - ray.KNip) / ray.KNip);
        var kn = Rms(ray => 100 * (found.KN.At(ray.Time, ray.X) - ray.KN) / ray.KNip);
        var correlation =
            Product(found.Stack, modelled.ZeroOffset)
            / Math.Sqrt(Product(found.Stack, found.Stack) * Product(modelled.ZeroOffset, modelled.ZeroOffset));
        Console.WriteLine(
            $"| {name} | {(rays.Key.IsMultiple ? "multiple" : "primary")} {rays.Key.Interface} | {angle:F2}"
                + $" | {knip:F1} | {kn:F1} | {correlation:F3} |"
        );
    }
}
