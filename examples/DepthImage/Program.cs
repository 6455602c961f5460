using Seismic.Api;

// The main job. Arguments: a SEG-Y or SU line, and a folder for the results.
using var survey = Survey.Open(args[0]);
var result = Imaging.Run(survey);
result.Save(args[1]);

foreach (var (name, value) in result.Settings)
{
    Console.WriteLine($"{name}: {value}");
}
