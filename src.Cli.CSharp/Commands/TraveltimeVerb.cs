namespace Seismic.Cli.Commands;

/// <summary><c>traveltime</c>.</summary>
internal static class TraveltimeVerb
{
    public static Verb Create()
    {
        var verb = new Verb(
            "traveltime",
            "Computes first-arrival times from a point source.",
            "traveltime velocity.rsf --source 5000,0 --out times.rsf"
        );
        var model = verb.TraceInput("VELOCITY", "Velocity on (depth, x).");
        var source = verb.Point("--source", "The source, m: anywhere within the model.", required: true);
        var output = verb.OutFile("One-way times, s, on the velocity's grid.");
        var flags = new AnisotropyFlags(verb, "depth");
        return verb.Does(call =>
        {
            var velocity = VelocityFile.ReadDepth(call.Input(model), null, call.Reading);
            var anisotropy = flags.Read(call);
            var point = call.Get(source)!;
            call.Write(
                call.Target(output),
                Traveltimes.FirstArrivals(velocity, anisotropy, point[0], point[1], call.Screen, call.Cancellation)
            );
        });
    }
}
