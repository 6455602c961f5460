using Microsoft.FSharp.Collections;
using Seismic.Api.Formats;
using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>Options of either tomography. Whatever is null follows from the picks.</summary>
public sealed record TomographyOptions : JobOptions
{
    private static readonly Propagation Isotropic = Propagation.Isotropic;

    /// <summary>The starting model. By default, the constant gradient that best fits the picks.</summary>
    public DepthVelocity? Start { get; init; }

    /// <summary>Without a <see cref="Start"/>, starts from one velocity instead of a gradient.</summary>
    public bool HomogeneousStart { get; init; }

    /// <summary>
    /// The penalties; see <see cref="Core.Regularisers"/>. By default, minimum curvature, smoothing along the
    /// reflectors, and weak penalties on the gradients.
    /// </summary>
    [HoldsCode(typeof(TomographyOptions), nameof(Regularisers))]
    public IReadOnlyList<IRegulariser> Regularisers { get; init; } = [.. Inversion.defaults.Regularisers];

    /// <summary>The velocity at depth 0, m/s, if it is known.</summary>
    public double? SurfaceVelocity { get; init; }

    /// <summary>The vertical knot spacing of the finest grid, m.</summary>
    public double? Spacing { get; init; }

    /// <summary>The lateral one, m. By default half as much again.</summary>
    public double? LateralSpacing { get; init; }

    /// <summary>For stereotomography: the standard error of each source's and receiver's x, m.</summary>
    public double PositionError { get; init; }

    /// <summary>The most steps on each of the four grids.</summary>
    public int Iterations { get; init; } = Inversion.defaults.Iterations;

    /// <summary>
    /// For stereotomography: how rays travel through the model, such as under water, with anisotropy, or by a
    /// Hamiltonian of one's own.
    /// </summary>
    [HoldsCode(typeof(TomographyOptions), nameof(Propagation))]
    public Propagation Propagation { get; init; } = Isotropic;

    internal TomographyDetails Details => new(Propagation, LateralSpacing.ToOption(), PositionError);

    internal TomographySettings Settings =>
        new(
            Start is not null ? StartingModel.NewGiven(Start)
                : HomogeneousStart ? StartingModel.Homogeneous
                : StartingModel.Gradient,
            ListModule.OfSeq(
                SurfaceVelocity is { } known
                    ? Regularisers.Append(Core.Regularisers.SurfaceVelocity(known))
                    : Regularisers
            ),
            Spacing.ToOption(),
            Iterations
        );
}

/// <summary>Stereotomography and NIP-wave tomography: a depth velocity model from picks.</summary>
public static class Tomography
{
    /// <summary>
    /// The names of the files that <see cref="Save(TomographyResult, string, Axis?, Axis?)"/> writes.
    /// </summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["velocity.rsf", "coverage.rsf", "points.csv", "misfit.csv"];

    /// <summary>Stereotomography.</summary>
    /// <exception cref="ArgumentException">There are too few picks, or no velocity allows their slopes.</exception>
    public static TomographyResult Stereo(
        IEnumerable<SlopePick> picks,
        TomographyOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        TomographyResult Run(Job job, TomographySettings settings, IEnumerable<SlopePick> all) =>
            Inversion.stereoIn(job, options.Details, settings, all);
        return Invert(Run, picks, options, progress, cancellationToken);
    }

    /// <summary>NIP-wave tomography.</summary>
    /// <inheritdoc cref="Stereo" path="/exception"/>
    public static TomographyResult Nip(
        IEnumerable<NipPick> picks,
        TomographyOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options ??= new();
        TomographyResult Run(Job job, TomographySettings settings, IEnumerable<NipPick> all) =>
            Inversion.nipIn(job, options.Details, settings, all);
        return Invert(Run, picks, options, progress, cancellationToken);
    }

    /// <summary>Depths and x that cover a result's model, at about a quarter of its knot spacing.</summary>
    public static (Axis Z, Axis X) UsualAxes(this TomographyResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var knots = result.Model.Spline.Knots;
        var step = Statistics.roundDown(knots[0].Step / 4);
        return (
            Axis.Range(Quantity.Depth, 0, knots[0].Last, step),
            Axis.Range(Quantity.Distance, step * Math.Ceiling(knots[1].First / step), knots[1].Last, step)
        );
    }

    /// <summary>How the inversion went, in words.</summary>
    public static IReadOnlyList<Setting> Summary(this TomographyResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var (last, knots) = (result.History[^1], result.Model.Spline.Knots);
        var stop = result.Stop switch
        {
            TomographyStop.Converged => "converged",
            TomographyStop.NoDescent => "no further step lowered the objective",
            _ => "reached the limit of iterations",
        };
        return
        [
            new(
                "Picks",
                $"{result.Points.Length} in all: "
                    + string.Join(
                        ", ",
                        result
                            .Points.CountBy(point => point.Status)
                            .OrderBy(count => count.Key)
                            .Select(count => $"{count.Value} {count.Key.ToString().ToLowerInvariant()}")
                    )
            ),
            Setting.Of("Finest knots", $"{knots[1].Step:G3} m along the line by {knots[0].Step:G3} m in depth"),
            new("Iterations", $"{last.Iteration}; {stop}"),
            .. result.Anisotropy?.Epsilon.Data is { } eta
                ? new[] { Setting.Of("Eta", $"{eta.Min():F2} to {eta.Max():F2}") }
                : [],
            .. last.Misfits.Zip(result.History[0].Misfits, (end, start) =>
                Setting.Of($"Misfit of {end.Name}", $"{end.Value:G2} {end.Unit}, from {start.Value:G2}")
            ),
        ];
    }

    /// <summary>
    /// Writes the velocity, the coverage, the scattering points and the misfits to a folder: all of them or none.
    /// </summary>
    public static void Save(this TomographyResult result, string folder, Axis? z = null, Axis? x = null)
    {
        using var output = new OutputFiles();
        result.Save(folder, z, x, output);
        output.Commit();
    }

    /// <summary>Writes the same files as part of a larger set.</summary>
    public static void Save(this TomographyResult result, string folder, Axis? z, Axis? x, OutputFiles output) =>
        Save(result, null, folder, z, x, output);

    /// <summary>The same files at the depths of a tie. An anisotropic model also gets its ε and δ.</summary>
    internal static void Save(
        TomographyResult result,
        WellTie? tie,
        string folder,
        Axis? z,
        Axis? x,
        OutputFiles output
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        (z, x) = (z ?? result.UsualAxes().Z, x ?? result.UsualAxes().X);
        MemoryBudget.Require("A velocity model", 2, "Use a coarser --x or --z.", z, x);
        output.Claim(folder, "tomo", ResultNames.OfAnisotropy);
        string[] paths = [.. FileNames.Select(name => Path.Combine(folder, name))];
        output.Write(paths[0], tie?.Velocity.Grid.Resample(z, x) ?? result.Velocity(z, x).Grid);
        output.Write(paths[1], tie?.Move(result.Coverage(z, x)) ?? result.Coverage(z, x));
        if ((tie?.Anisotropy ?? result.AnisotropyOn(z, x)) is { } anisotropy)
        {
            output.Write(Path.Combine(folder, "epsilon.rsf"), anisotropy.Epsilon.Resample(z, x));
            output.Write(Path.Combine(folder, "delta.rsf"), anisotropy.Delta.Resample(z, x));
        }

        double Depth(ScatteringPoint p) => tie is null || double.IsNaN(p.Z) ? p.Z : tie.DepthOf(p.Z, p.X);
        output.Write(paths[2], stream =>
            CsvWriter.Write(
                stream,
                "x,z,dip,residual,weight,status",
                result.Points.Select(p => new[] { p.X, Depth(p), p.Dip, p.Residual, p.Weight, (int)p.Status })
            )
        );
        output.Write(paths[3], stream =>
            CsvWriter.Write(
                stream,
                $"iteration,grid,used,scatter,{string.Join(',', result.History[0].Misfits.Select(misfit => misfit.Name))}",
                result.History.Select(step =>
                    (double[])
                        [
                            step.Iteration,
                            step.Level,
                            step.Used,
                            step.Scatter,
                            .. step.Misfits.Select(misfit => misfit.Value),
                        ]
                )
            )
        );
    }

    internal static void WarnOfUnused(TomographyResult result, JobOptions options)
    {
        int Count(PickStatus status) => result.Points.Count(point => point.Status == status);
        foreach (
            var (status, reason) in new[]
            {
                (PickStatus.Invalid, "have impossible values"),
                (PickStatus.Lost, "cannot be traced in the final model"),
            }
        )
        {
            if (Count(status) > 0)
            {
                options.Warn(
                    $"Of the tomography's {result.Points.Length} picks, {Count(status)} {reason}. They are marked and not used."
                );
            }
        }
    }

    private static TomographyResult Invert<T>(
        Func<Job, TomographySettings, IEnumerable<T>, TomographyResult> invert,
        IEnumerable<T> picks,
        TomographyOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(picks);
        var result = invert(
            options.Begin("Tomography", progress, cancellation),
            options.Settings,
            StrayPicks.Voided(picks, options)
        );
        WarnOfUnused(result, options);
        return result;
    }
}
