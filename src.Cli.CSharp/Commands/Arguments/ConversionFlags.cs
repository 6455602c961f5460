using System.CommandLine;
using Seismic.Core.Conversion;

namespace Seismic.Cli.Commands;

/// <summary>The options that <c>to-depth</c> and <c>to-time</c> share, besides those for horizons.</summary>
internal sealed class ConversionFlags
{
    private readonly Option<string[]> _azimuths;
    private readonly Option<string?> _image;
    private readonly Option<string?> _picture;

    public ConversionFlags(Verb verb, string azimuths, string image)
    {
        X = verb.Range("--x", Quantity.Distance, "Positions in x, m. Default: the input's.");
        Y = verb.Range("--y", Quantity.Distance, "Positions in y of a volume, m. Default: the input's.");
        _azimuths = verb.Repeated(
            "--azimuth",
            "DEG,…",
            $"{azimuths} Degrees from +x toward +y, as a list or repeated. Default: the mean over all azimuths."
        );
        _image = verb.Text("--image", "FILE", $"{image} It keeps its own traces.");
        ImageOut = verb.Text("--image-out", "FILE", "The converted image.");
        _picture = verb.Text("--picture", "PNG", "Also draw the rays and wavefronts over the model of a section.");
    }

    public Option<Axis?> X { get; }

    public Option<Axis?> Y { get; }

    public Option<string?> ImageOut { get; }

    /// <summary>
    /// Reads the azimuths and the image, and checks the outputs. Call it after the other inputs are open.
    /// </summary>
    public (double[] Azimuths, ImageFile? Image) Open(Invocation call, bool isVolume)
    {
        double[] azimuths =
        [
            .. (call.Get(_azimuths) ?? []).SelectMany(text =>
                Verb.ParseNumbers(text, ',', text.Split(',').Length, "a list")
            ),
        ];
        var problem =
            (call.Get(_image) is null) != (call.Get(ImageOut) is null) ? "--image and --image-out go together."
            : !isVolume && azimuths.Length > 0 ? "--azimuth needs a volume, and the input is a section."
            : isVolume && call.Get(_picture) is not null
                ? "--picture works only in 2-D. Draw a volume with `seismic plot`."
            : null;
        if (problem is not null)
        {
            throw new ArgumentException(problem);
        }

        var image = call.Get(_image) is { } path ? call.Image(path) : null;
        if (call.Get(ImageOut) is { } converted)
        {
            call.Target(converted);
        }

        if (call.Get(_picture) is { } png)
        {
            call.PictureTarget(png);
        }

        return (azimuths, image);
    }

    public void Draw(Invocation call, Grid model, ImageRays rays)
    {
        if (call.Get(_picture) is { } png)
        {
            using var picture = RayPicture.Draw(model, rays);
            call.Picture(png, picture);
        }
    }
}
