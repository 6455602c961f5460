using Seismic.Api;
using Seismic.Core;

// The main job, step by step, on line.sgy in the current folder.
using var raw = Survey.Open("line.sgy");
var line = Preparation.Prepare(raw).Survey;
var rms = VelocityAnalysis.Pick(line).Velocity;
var start = TimeDepth.ToDepth(Conversion.ToDix(rms).Velocity).Velocity;

var picks = Picking.Slopes(line, new() { Guide = rms });
var depths = Axis.Depth(0, 5, 301);
var model = Tomography.Stereo(picks, new() { Start = start }).Velocity(depths, line.Geometry.Bins);

var migrated = Migration.Depth(line, model, new() { Vertical = depths, Gathers = true });
GridFile.Write("image.sgy", migrated.Image, line.Frame);
Console.WriteLine($"Gather flatness: {migrated.Flatness:F2}");
