using System.Globalization;
using Seismic.Api.Formats;
using Seismic.Core.Crs;

namespace Seismic.Api;

/// <summary>Options of <see cref="Crs.Stack"/>.</summary>
public sealed record CrsOptions : JobOptions
{
    private static readonly CrsSettings Usual = CrsStack.defaults(1);

    /// <summary>The traveltime operator; see <see cref="Moveouts"/>. By default the non-hyperbolic one.</summary>
    [HoldsCode(typeof(CrsOptions), nameof(Operator))]
    public Moveout Operator { get; init; } = Usual.Operator;

    /// <inheritdoc cref="CrsSettings.MidpointAperture"/>
    public double MidpointAperture { get; init; } = Usual.MidpointAperture;

    /// <inheritdoc cref="CrsSettings.OffsetAperture"/>
    public double OffsetAperture { get; init; } = Usual.OffsetAperture;

    /// <inheritdoc cref="CrsSettings.Smooth"/>
    public bool Smooth { get; init; } = Usual.Smooth;

    internal CrsSettings Settings(double surfaceVelocity) =>
        new(Operator, surfaceVelocity, MidpointAperture, OffsetAperture, Smooth);
}

/// <summary>The common-reflection-surface stack, and the folder that holds its results.</summary>
public static partial class Crs
{
    private const string SurfaceVelocityKey = "v0";

    /// <summary>The names of the files that <see cref="Save(CrsResult, string)"/> writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["stack.rsf", "angle.rsf", "knip.rsf", "kn.rsf", "coherence.rsf", "rms.rsf"];

    /// <summary>Searches β₀, K_NIP and K_N at every sample of every CMP, and stacks along them.</summary>
    /// <exception cref="ArgumentException">
    /// The data are stacked or single fold, or the surface velocity is impossible.
    /// </exception>
    public static CrsResult Stack(
        Survey survey,
        double surfaceVelocity,
        CrsOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        MemoryBudget.Require(
            "A set of CRS attributes",
            40,
            "Give a wider --cmp-spacing.",
            survey.Time,
            survey.Geometry.Bins
        );
        var result = CrsStack.run(
            options.Begin("CRS stack", progress, cancellationToken),
            options.Settings(surfaceVelocity),
            survey.Geometry,
            survey.Traces
        );
        if (!result.Sections.Coherence.Values.ContainsAnyExcept(0))
        {
            options.Warn(
                "No event stands out from the noise, so the attributes and the velocity mean nothing. Check the geometry."
            );
        }

        return result;
    }

    /// <summary>The grids of a result, in the order of <see cref="FileNames"/>.</summary>
    public static IReadOnlyList<Grid> Grids(this CrsResult result) =>
        [
            result.Sections.Stack,
            result.Sections.Angle,
            result.Sections.KNip,
            result.Sections.KN,
            result.Sections.Coherence,
            result.Velocity.Grid,
        ];

    /// <summary>
    /// Writes the stack, the attributes, the coherence and the RMS velocity to a folder: all of them or none.
    /// </summary>
    public static void Save(this CrsResult result, string folder)
    {
        using var output = new OutputFiles();
        result.Save(folder, output);
        output.Commit();
    }

    /// <summary>Writes the same files as part of a larger set, with its <see cref="OutputFiles.Frame"/>.</summary>
    public static void Save(this CrsResult result, string folder, OutputFiles output)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(output);
        output.Claim(folder, "crs");
        var note = string.Create(
            CultureInfo.InvariantCulture,
            $"{SurfaceVelocityKey}={result.Sections.SurfaceVelocity:R}\n"
        );
        foreach (var (name, grid) in FileNames.Zip(result.Grids()))
        {
            output.WritePlaced(
                Path.Combine(folder, name),
                grid,
                null,
                grid.Quantity == Quantity.Velocity ? new(VelocityKind.Rms) : null,
                note
            );
        }
    }

    /// <summary>Reads the sections that <see cref="Save(CrsResult, string)"/> wrote.</summary>
    /// <exception cref="SeismicFileException">A file is missing, or they do not belong together.</exception>
    public static CrsSections Read(string folder)
    {
        var grids = FileNames.Take(5).Select(name => GridFile.Read(Path.Combine(folder, name))).ToArray();
        using var file = new InputFile(Path.Combine(folder, FileNames[1]));
        var surfaceVelocity = RsfFile.Recognise(file)?.Number(SurfaceVelocityKey, 0) is > 0 and var stored
            ? stored
            : throw file.Error(
                $"the header does not give the surface velocity. Add a line {SurfaceVelocityKey}=VELOCITY to it."
            );
        try
        {
            return new CrsSections(surfaceVelocity, grids[0], grids[1], grids[2], grids[3], grids[4]);
        }
        catch (ArgumentException cause)
        {
            throw new SeismicFileException(folder, cause.Message, cause);
        }
    }
}
