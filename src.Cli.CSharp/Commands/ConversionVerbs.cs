using System.CommandLine;

namespace Seismic.Cli.Commands;

/// <summary><c>dix</c>, and the list of the conversions.</summary>
internal static class ConversionVerbs
{
    public static Command[] All() => [Dix(), TimeDepthVerbs.ToDepth(), TimeDepthVerbs.ToTime()];

    public static Verb Dix()
    {
        var verb = new Verb("dix", "Inverts RMS velocity for interval velocity in time.", "dix rms.rsf --out dix.rsf");
        var rms = verb.TraceInput("RMS", "RMS velocity on (time, x).");
        var output = verb.OutFile("Interval velocity on the same grid.");
        var order = verb.Choice("--order", "Order of the differences that are penalised. Default: 2.", [("1", 1), ("2", 2)]);
        var time = verb.Number("--smooth-time", "S", "Smoothing length in time, s. Default: from the data.");
        var lateral = verb.Number("--smooth-x", "M", "Smoothing length along the line, m; 0 inverts each trace alone. Default: from the data.");
        var weights = verb.Text("--weights", "FILE", "Confidence in each RMS velocity, on (time, x). Default: equal.");
        return verb.Does(call =>
        {
            var velocity = VelocityFile.ReadRms(call.Input(rms), null, call.Reading);
            var options = call.With(new DixOptions
            {
                TimeLength = call.Get(time),
                LateralLength = call.Get(lateral),
                Weights = call.Get(weights) is { } path ? GridFile.Read(call.Input(path), call.Reading) : null,
            });
            var target = call.Target(output);
            var result = Conversion.ToDix(velocity, options with { Order = call.Get(order) ?? options.Order }, call.Cancellation);
            call.Screen.Note($"Smoothing: {result.TimeLength:G3} s by {result.LateralLength:F0} m");
            call.Write(target, result.Velocity.Grid);
        });
    }
}
