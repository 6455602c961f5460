using System.CommandLine;

namespace Seismic.Cli.Commands;

/// <summary><c>rays</c>.</summary>
internal sealed class RaysVerb
{
    /// <summary>Every path is kept until all are written, and a thousand already fill a picture.</summary>
    private const int MostRays = 100_000;

    private static readonly Axis UsualAngles = Axis.Range(Quantity.Angle, -80, 80, 4);

    private readonly Verb _verb = new(
        "rays",
        "Traces rays in a velocity grid or a layered earth, and draws them.",
        "rays velocity.rsf --source 5000,0 --wavefronts 0.2 --out rays.csv --picture rays.png"
    );
    private readonly Argument<string> _model;
    private readonly Option<string> _output;
    private readonly Option<string?> _picture;
    private readonly Option<double[]?> _source;
    private readonly Option<Axis?> _angles;
    private readonly Option<double[]?> _receiver;
    private readonly Option<Axis?> _image;
    private readonly Option<Axis?> _normal;
    private readonly Option<int?> _reflector;
    private readonly Option<bool> _multiple;
    private readonly Option<double?> _time;
    private readonly Option<double?> _wavefronts;
    private readonly Option<double?> _smooth;
    private readonly Option<double?> _tilt;
    private readonly AnisotropyFlags _anisotropy;

    private RaysVerb()
    {
        _model = _verb.TraceInput("VELOCITY", "Velocity on (depth, x), or a layered earth as `model` reads it.");
        _output = _verb.Required("--out", "CSV", "The paths: ray, x, z, one_way_time, px, pz.");
        _picture = _verb.Text("--picture", "PNG", "Also draw the rays over the model.");
        _source = _verb.Point("--source", "A fan from this point, m. In a layered earth z must be 0.");
        _angles = _verb.Range(
            "--angles",
            Quantity.Angle,
            $"The fan's angles from straight down, degrees. Default: {UsualAngles}."
        );
        _receiver = _verb.Point("--receiver", "Instead of a fan, the rays from the source to this point, m.");
        _image = _verb.Range("--image", Quantity.Distance, "Grid only: image rays from these x, m.");
        _normal = _verb.Range(
            "--normal",
            Quantity.Distance,
            "Layers only: the zero-offset rays that emerge at these x, m."
        );
        _reflector = _verb.Parsed<int?>(
            "--reflector",
            "K",
            "Layers only: the interface, from 1. Default: the last.",
            text => ModelVerb.Whole(text)
        );
        _multiple = _verb.Flag("--multiple", "Layers only: the symmetric multiple of the layer above the reflector.");
        _time = _verb.Number(
            "--time",
            "S",
            "Grid only: end the rays at this one-way time. Default: at the model's edge."
        );
        _wavefronts = _verb.Number("--wavefronts", "S", "Grid only: draw wavefronts this far apart in one-way time.");
        _smooth = _verb.Number(
            "--smooth",
            "M",
            "Grid only: knot spacing of the spline that is fitted to it, m. Default: four cells."
        );
        _anisotropy = new(_verb, "depth");
        _tilt = _verb.Number("--tilt", "DEG", "The axis of symmetry, from straight down toward +x. Default: 0.");
    }

    public static Verb Create()
    {
        var rays = new RaysVerb();
        return rays._verb.Does(rays.Run);
    }

    private void Run(Invocation call)
    {
        var path = call.Input(_model);
        var layered = EarthFile.Recognises(path);
        var anisotropy = _anisotropy.Read(call);
        if (anisotropy is null ? call.Has(_tilt) : layered || call.Has(_image) || call.Has(_receiver))
        {
            throw new ArgumentException("Anisotropy is for a fan in a velocity grid, and --tilt needs some.");
        }

        var (target, picture) = (call.Target(_output), call.Get(_picture) is { } png ? call.PictureTarget(png) : null);
        var (earth, velocity) = layered
            ? (EarthFile.Read(path), null)
            : ((LayeredEarth?)null, VelocityFile.ReadDepth(path, null, call.Reading));
        Option[] foreign = layered ? [_image, _time, _wavefronts, _smooth] : [_normal, _reflector, _multiple];
        if (Array.Find(foreign, call.Has) is { } misplaced)
        {
            throw new ArgumentException(
                $"{misplaced.Name} does not apply to {(layered ? "a layered earth" : "a velocity grid")}."
            );
        }

        var family = layered ? _normal : _image;
        if (call.Has(_source) == call.Has(family) || (call.Has(family) && (call.Has(_receiver) || call.Has(_angles))))
        {
            throw new ArgumentException(
                $"Give either --source, with --angles or --receiver if you wish, or {family.Name}."
            );
        }

        if (Array.Find([_angles, _image, _normal], range => call.Get(range)?.Count > MostRays) is { } dense)
        {
            throw new ArgumentException(
                $"{dense.Name} asks for {call.Get(dense)!.Count} rays, above the limit of {MostRays}. Use a longer step."
            );
        }

        var rays = Started(earth is null ? InGrid(call, velocity!, anisotropy) : InLayers(call, earth));
        foreach (
            var group in rays.GroupBy(ray => ray.Stop)
                .Where(group => group.Key != RayStop.Reached && (layered || group.Key != RayStop.LeftMedium))
        )
        {
            call.Screen.Warn($"{group.Count()} of {rays.Count} rays ended early: {Explain(group.Key)}.");
        }

        call.Output.Write(target, rays);
        if (picture is not null)
        {
            using var plot = RayPicture.Draw(
                velocity?.Grid ?? RayPicture.Backdrop(earth!),
                earth,
                rays,
                call.Get(_wavefronts),
                Path.GetFileName(path)
            );
            call.Picture(picture, plot);
        }
    }

    private static string Explain(RayStop stop) =>
        stop switch
        {
            RayStop.LeftMedium => "they left the model",
            RayStop.StartedOutside => "they start outside the model",
            RayStop.NonPositiveVelocity => "the fitted velocity is not positive; try a longer --smooth",
            RayStop.PostCritical => "they met an interface beyond the critical angle",
            RayStop.MissedInterface => "they turned back before the next interface",
            RayStop.NotConverged => "no ray to the receiver was found, so the nearest is given",
            _ => "they ran out of steps",
        };

    private static IReadOnlyList<Ray> Started(IReadOnlyList<Ray> rays) =>
        rays.Count == 0
            ? throw new ArgumentException(
                "No ray of this event arrives there: it lies in a shadow, or outside the model."
            )
        : rays.All(ray => ray.Stop == RayStop.StartedOutside)
            ? throw new ArgumentException("The rays start outside the model.")
        : rays;

    private IReadOnlyList<Ray> InGrid(Invocation call, DepthVelocity velocity, Anisotropy? anisotropy)
    {
        var options = new RayOptions
        {
            Step = velocity.Grid.Axes.Min(axis => axis.Step),
            Target = call.Get(_time) is { } time ? RayTarget.Time(time) : RayTarget.Edge,
        };
        var medium = RayTracer.Smooth(velocity, call.Get(_smooth));
        var hamiltonian = anisotropy is null
            ? Hamiltonian.Isotropic(medium)
            : Thomsen.Hamiltonian(medium, anisotropy, Vector3D.AtAngle(call.Get(_tilt) ?? 0));
        var tracer = new RayTracer(hamiltonian, call.With(options));
        return (call.Get(_source), call.Get(_receiver)) switch
        {
            ([var x, var z], [var toX, var toZ]) =>
            [
                tracer.Between(Vector3D.InPlane(x, z), Vector3D.InPlane(toX, toZ), call.Cancellation).Ray,
            ],
            ([var x, var z], _) => tracer.Fan(
                Vector3D.InPlane(x, z),
                (call.Get(_angles) ?? UsualAngles).Coordinates().Select(Vector3D.AtAngle),
                call.Screen,
                call.Cancellation
            ),
            _ =>
            [
                .. tracer
                    .ImageRays(
                        call.Get(_image)!.Coordinates().Select(x => Vector3D.InPlane(x, 0)),
                        call.Screen,
                        call.Cancellation
                    )
                    .Select(ray => ray.Ray),
            ],
        };
    }

    private IReadOnlyList<Ray> InLayers(Invocation call, LayeredEarth earth)
    {
        var tracer = new LayeredTracer(earth);
        var reflection = new Reflection(call.Get(_reflector) ?? earth.Interfaces.Length, call.Get(_multiple));
        var rays = (call.Get(_source), call.Get(_receiver)) switch
        {
            ([_, not 0], _) or (_, [_, not 0]) => throw new ArgumentException(
                "In a layered earth, sources and receivers lie on the surface, at z = 0."
            ),
            ([var x, _], [var toX, _]) => tracer.Between(reflection, x, toX).Select(ray => ray.Ray),
            ([var x, _], _) => (call.Get(_angles) ?? UsualAngles)
                .Coordinates()
                .Select(angle => tracer.Shoot(reflection, x, angle).Ray),
            _ => tracer
                .NormalRays(reflection, call.Get(_normal)!.Coordinates())
                .SelectMany(found => found)
                .Select(ray => ray.Ray),
        };
        return [.. rays];
    }
}
