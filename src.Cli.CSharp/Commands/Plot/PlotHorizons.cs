using System.CommandLine;
using Seismic.Core.Interpretation;

namespace Seismic.Cli.Commands;

/// <summary>The horizons and wells that <c>plot</c> draws, on its input or as a map.</summary>
internal sealed class PlotHorizons(Verb verb, Argument<string> input)
{
    /// <summary>A line is shown the points that its conversion takes: those within this share of its length.</summary>
    private const double Reach = 0.02;

    private readonly HorizonFlags _horizons = new(
        verb,
        "A horizon or fault to draw on a section, or on the vertical slices of a volume.",
        converts: false
    );
    private readonly WellFlags _wells = new(verb, withTops: true, "Draws");

    public Option HorizonFlag => _horizons.Inputs;

    public Option[] WellFlags => _wells.Options;

    /// <summary>The horizons, in the domain and the x and y of a grid.</summary>
    public PickedHorizon[] Read(Invocation call, Grid under) =>
        !call.Has(HorizonFlag) ? []
        : under.X.Quantity != Quantity.Distance ? throw new ArgumentException("--horizon needs a section or a volume.")
        : [.. _horizons.Read(call, under.Vertical.Quantity, call.FrameOf(input)).SelectMany(file => file.Horizons)];

    public void Draw(Invocation call, ScottPlot.Plot picture, Grid section)
    {
        var reach = Math.Max(section.X.Step, Reach * (section.X.Last - section.X.First));
        foreach (var (index, horizon) in Read(call, section).Index())
        {
            if (!Overlays.Horizon(picture, index, horizon, section, point => point, reach))
            {
                call.Screen.Warn($"No point of {horizon.Name} lies on what is drawn.");
            }
        }

        if (WellFlags.Any(call.Has))
        {
            var frame = section.Axes is [{ Quantity: Quantity.Depth }, { Quantity: Quantity.Distance }]
                ? call.FrameOf(input)
                : throw new ArgumentException("Wells are drawn on a section in depth, or on a map.");
            WellPictures.Mark(picture, _wells.Read(call, frame));
            var tops = _wells.ReadTops(call, frame) ?? [];
            Canvas.AddDots(
                picture,
                tops.Select(top => new ScottPlot.Coordinates(top.Point.X, top.Point.Z)),
                ScottPlot.Colors.Yellow,
                9
            );
        }
    }

    public ScottPlot.Plot Map(Invocation call, string path, string? name)
    {
        var file = HorizonFile.Read(
            path,
            call.Reading.InDepth ? Quantity.Depth : null,
            (null, VolumeFrame.Straight),
            null,
            call.Reading
        );
        var horizon = file.Horizons is [var only]
            ? only
            : file.Horizons.FirstOrDefault(own => own.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new ArgumentException(
                    $"A map shows one horizon. Name one of {string.Join(", ", file.Horizons.Select(own => own.Name).Take(12))} as {path}@NAME."
                );
        var frame = (
            (LineFrame?)null,
            new VolumeFrame(LineFrame.Straight with { Labels = new(null, null, file.InFeet) }, null)
        );
        return MapPicture.Draw(
            horizon,
            _wells.Read(call, frame),
            _wells.ReadTops(call, frame) ?? [],
            file.InFeet,
            call.Screen.Warn
        );
    }
}
