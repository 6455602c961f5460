using System.CommandLine;
using Seismic.Core.Interpretation;

namespace Seismic.Cli.Commands;

/// <summary>What a user can say of a sharp body.</summary>
internal sealed class BodyFlags(Verb verb)
{
    private readonly Option<string?> _top = verb.Text(
        "--body-top",
        "FILE",
        "The top of a sharp body, such as salt, as a horizon in depth. Default: picked, if the data call for a body."
    );

    private readonly Option<string?> _base = verb.Text("--body-base", "FILE", "Its base, likewise. Default: picked.");

    private readonly Option<double?> _velocity = verb.Number(
        "--body-velocity",
        "V",
        "Its velocity, m/s. Default: found."
    );

    private readonly Option<bool> _none = verb.Flag("--no-body", "Seek no sharp body, and keep the model smooth.");

    public ImagingOptions Into(ImagingOptions options, Invocation call, (LineFrame? Line, VolumeFrame? Volume) frame) =>
        options with
        {
            NoBody = call.Get(_none),
            BodyTop = Read(call, call.Get(_top), frame),
            BodyBase = Read(call, call.Get(_base), frame),
            BodyVelocity = call.Get(_velocity),
        };

    /// <summary>Stored options, without what the flags contradict.</summary>
    public static ImagingOptions Overruled(ImagingOptions stored, ImagingOptions given) =>
        given switch
        {
            { NoBody: true } => stored with { BodyTop = null, BodyBase = null, BodyVelocity = null },
            { BodyTop: null, BodyBase: null, BodyVelocity: null } => stored,
            _ => stored with { NoBody = false },
        };

    /// <summary>A file's first horizon, without its holes, which the settings of a job cannot hold.</summary>
    private static PickedHorizon? Read(Invocation call, string? path, (LineFrame? Line, VolumeFrame? Volume) frame)
    {
        if (path is null)
        {
            return null;
        }

        var all = HorizonFile.Read(call.Input(path), Quantity.Depth, frame, null, call.Reading).Horizons;
        if (all.Count > 1)
        {
            call.Screen.Warn($"{path}: of its {all.Count} horizons only the first, {all[0].Name}, is used.");
        }

        return new(all[0].Name, Quantity.Depth, all[0].Points.Where(point => point.IsFinite));
    }
}
