// Adds a step of preparation and a stage to the main job. The results keep their place on the map.
using Seismic.Api;
using Seismic.Core;

var reverse = new OwnStep("Reversed polarity", shot => new Gather(
    shot.Time,
    shot.Positions,
    [.. shot.ToGrid().Values.ToArray().Select(sample => -sample)]
));
var cap = new OwnStage("Nothing above 1900 m/s", input =>
{
    var model = input.Velocity.Grid;
    return new(Grid.Tabulate(Quantity.Velocity, model.Vertical, model.X, (z, x) => Math.Min(model.At(z, x), 1900)));
});

using var survey = Survey.Open(args[0]);
var result = Imaging.Run(
    survey,
    new()
    {
        Preparation = new() { OwnSteps = [reverse] },
        OwnStages = [cap],
    }
);
result.Save(args[1]);

foreach (var setting in result.Settings.Where(setting => setting.Name == reverse.Name || setting.Name == cap.Name))
{
    Console.WriteLine($"{setting.Name}: {setting.Value}");
}

Console.WriteLine(result.Quality.Verdict);
