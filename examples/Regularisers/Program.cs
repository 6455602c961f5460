using Seismic.Api;
using Seismic.Core;

// The experiment of Melo (2009): stereotomography of a complex model with each regulariser alone, over a sweep
// of its weight, and a wave-equation image.
// Arguments: a folder for the results, and optionally a velocity on (depth, x) to use in place of the built-in one.
var sharp =
    args.Length > 1
        ? VelocityFile.ReadDepth(args[1]).Grid
        : Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 10, 281), Axis.Distance(0, 12.5, 641), FaultedFolds);
var (z, x) = (
    Axis.Range(Quantity.Depth, 0, sharp.Vertical.Last, 10),
    Axis.Range(Quantity.Distance, sharp.X.First, sharp.X.Last, 12.5)
);
var truth = new DepthVelocity(
    Grid.Tabulate(Quantity.Velocity, z, x, (down, along) => 1 / Blur((a, b) => 1 / sharp.At(a, b), down, along))
);
GridFile.Write(Path.Combine(args[0], "truth.rsf"), truth.Grid);

// The sharp model's contrasts reflect, and the waves travel in the smooth one. Shots are 50 m apart, with 96 receivers
// behind.
var reflectivity = Grid.Tabulate(Quantity.Amplitude, z, x, (down, along) =>
    Math.Log(sharp.At(down + 5, along) / sharp.At(down - 5, along))
);
var time = Axis.Range(Quantity.Time, 0, z.Last / 1000, 0.004);
TracePosition[] positions =
[
    .. from shot in Enumerable.Range(0, (int)((x.Last - x.First) / 50) + 1)
    from channel in Enumerable.Range(4, 96)
    where 50 * shot >= 25 * channel
    select TracePosition.Between(x.First + (50 * shot), x.First + (50 * shot) - (25 * channel)),
];
var layout = Survey.From(new Gather(time, positions, new float[time.Count * positions.Length]));
var line = Survey.From(Migration.Model(reflectivity, truth, layout, new() { Band = new Band(8, 40) }));
var picks = Picking.Slopes(line);

// Melo inverts 5490 picks.
picks = [.. picks.Where((_, index) => index % ((picks.Count / 6000) + 1) == 0)];

(string Name, double Weight, Func<double, IRegulariser[]> Penalties)[] trials =
[
    ("`laplacian`", 2, weight => [Regularisers.Laplacian(weight)]),
    ("`curvature-x`, and half as much `curvature-z`", 2, weight =>
        [Regularisers.CurvatureX(weight), Regularisers.CurvatureZ(weight / 2)]
    ),
    ("`gradient-x`, and a third as much `gradient-z`", 30, weight =>
        [Regularisers.GradientX(weight), Regularisers.GradientZ(weight / 3)]
    ),
    ("`dip`", 40, weight => [Regularisers.AlongDip(weight)]),
];

// A model that is given gets only the middle weight of each sweep.
double[] sweep = args.Length > 1 ? [1] : [0.1, 1, 10];
Console.WriteLine(
    $"| regulariser, on {picks.Count} picks | weight | misfit of time, ms | of slope, s/km | of position, m | velocity error, % |"
);
Console.WriteLine("| --- | --- | --- | --- | --- | --- |");
foreach (var (name, weight, penalties) in trials)
{
    Array.ForEach(sweep, factor => Invert(name, $"{factor * weight:G3}", penalties(factor * weight)));
}

var best = Invert("the defaults", string.Empty, new TomographyOptions().Regularisers);
var image = WaveMigration
    .Run(
        line,
        best,
        new()
        {
            X = x,
            Z = z,
            CompensateIllumination = true,
        }
    )
    .Image;
GridFile.Write(Path.Combine(args[0], "default.rsf"), best.Grid);
GridFile.Write(Path.Combine(args[0], "image.rsf"), image);

// On the knots of Melo's dense grid.
DepthVelocity Invert(string name, string weight, IReadOnlyList<IRegulariser> penalties)
{
    var options = new TomographyOptions
    {
        Regularisers = penalties,
        Spacing = 100,
        LateralSpacing = 200,
        PositionError = 1,
    };
    var result = Tomography.Stereo(picks, options);
    var (found, misfits) = (result.Velocity(z, x), result.History[^1].Misfits);
    var errors =
        from row in Enumerable.Range(0, 8 * z.Count / 10)
        from column in Enumerable.Range(x.Count / 6, 2 * x.Count / 3)
        select Math.Pow((found.Grid[row, column] / truth.Grid[row, column]) - 1, 2);
    Console.WriteLine(
        $"| {name} | {weight} | {1e3 * misfits[0].Value:F2} | {500 * (misfits[1].Value + misfits[2].Value):F4}"
            + $" | {misfits[3].Value:F1} | {100 * Math.Sqrt(errors.Average()):F1} |"
    );
    return found;
}

// Layers 200 m thick that grow faster downward, folded, and cut by a normal fault with 200 m of throw.
static double FaultedFolds(double z, double x)
{
    var lifted = z + (z / 2800 * 330 * Math.Sin(x / 750)) - (x > 3800 + (0.6 * z) ? Math.Min(200, z / 3) : 0);
    var layer = Math.Floor(lifted / 200);
    return 1600 + (170 * layer) + (90 * Math.Sin(2.3 * layer));
}

// A Gaussian mean with a standard deviation of 120 m.
static double Blur(Func<double, double, double> field, double z, double x)
{
    double sum = 0,
        total = 0;
    for (var i = -9; i <= 9; i++)
    {
        for (var j = -5; j <= 5; j++)
        {
            var weight = Math.Exp(-((i * i / 16.0) + (j * j / 4.0)) / 2);
            (sum, total) = (sum + (weight * field(z + (30 * i), x + (60 * j))), total + weight);
        }
    }

    return sum / total;
}
