using Seismic.Api;

// The main job of a 3-D survey. Arguments: its SEG-Y file, and a folder for the results.
using var survey = Survey3D.Open(args[0]);
var result = Imaging.RunVolume(survey);
result.Save(args[1], segy: true);

Console.WriteLine($"{result.Quality.Verdict}, down to {result.Quality.TrustedDepth:F0} m");
