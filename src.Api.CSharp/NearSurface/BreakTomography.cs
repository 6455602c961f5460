using Microsoft.FSharp.Collections;
using Seismic.Api.Formats;
using Seismic.Core.NearSurface;

namespace Seismic.Api;

/// <summary>Options of first-arrival tomography. Whatever is null follows from the picks.</summary>
public sealed record BreakTomographyOptions : JobOptions
{
    /// <summary>The starting model, with depth below the datum. By default, the layering that the picks show.</summary>
    public DepthVelocity? Start { get; init; }

    /// <summary>
    /// The penalties; see <see cref="Core.Regularisers"/>. The model hangs from the ground, so their x follows it.
    /// </summary>
    [HoldsCode(typeof(BreakTomographyOptions), nameof(Regularisers))]
    public IReadOnlyList<IRegulariser> Regularisers { get; init; } = [.. BreakInversion.defaults.Regularisers];

    /// <summary>The knot spacing along the line of the finest grid, m.</summary>
    public double? Spacing { get; init; }

    /// <summary>The most steps on each of the three grids.</summary>
    public int Iterations { get; init; } = BreakInversion.defaults.Iterations;

    /// <summary>The elevation of depth 0, m. By default, that of the highest station.</summary>
    public double? DatumElevation { get; init; }

    internal BreakSettings Settings =>
        new(
            Start.ToOption(),
            ListModule.OfSeq(Regularisers),
            Spacing.ToOption(),
            Iterations,
            DatumElevation.ToOption()
        );
}

/// <summary>First-arrival tomography: the velocity under the real ground, from first breaks.</summary>
public static class BreakTomography
{
    /// <summary>The names of the files that <see cref="Save"/> writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["velocity.rsf", "coverage.rsf", "residuals.csv", "ground.csv"];

    /// <summary>Inverts the picks. Shots that disagree with their reciprocals are corrected first, with a warning.</summary>
    /// <exception cref="ArgumentException">There are too few picks, or no ground allows their times.</exception>
    public static BreakModel Invert(
        IReadOnlyList<FirstBreak> breaks,
        BreakTomographyOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(breaks);
        options ??= new();
        var model = BreakInversion.invert(
            options.Begin("First-arrival tomography", progress, cancellationToken),
            options.Settings,
            breaks
        );
        WarnOfFit(model, breaks, options);
        return model;
    }

    /// <summary>How the inversion went, in words.</summary>
    public static IReadOnlyList<Setting> Summary(this BreakModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var counts = model.Residuals.CountBy(pick => pick.Status).OrderBy(count => count.Key);
        return
        [
            new(
                "First breaks",
                string.Join(", ", counts.Select(count => $"{count.Value} {count.Key.ToString().ToLowerInvariant()}"))
            ),
            Setting.Of(
                "Misfit of first breaks",
                $"{1000 * model.Misfits[^1]:G2} ms, from {1000 * model.Misfits[0]:G3}, in {model.Misfits.Length - 1} iterations"
            ),
            Setting.Of("Datum", $"depth 0 is at an elevation of {model.Datum:G6} m"),
        ];
    }

    /// <summary>
    /// Writes the velocity, the coverage, the residuals of <paramref name="breaks"/> and the ground's depth to a folder:
    /// all of them or none. With <paramref name="output"/>, they are part of that larger set.
    /// </summary>
    public static void Save(
        this BreakModel model,
        IReadOnlyList<FirstBreak> breaks,
        string folder,
        Axis? z = null,
        Axis? x = null,
        OutputFiles? output = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(breaks);
        if (breaks.Count != model.Residuals.Length)
        {
            throw new ArgumentException($"The model was made from {model.Residuals.Length} picks, not {breaks.Count}.");
        }

        (z, x) = (z ?? model.Depths, x ?? model.X);
        MemoryBudget.Require("A velocity model", 2, "Use a coarser --x or --z.", z, x);
        using var own = new OutputFiles();
        output ??= own;
        output.Claim(folder, "tomo breaks");
        string[] paths = [.. FileNames.Select(name => Path.Combine(folder, name))];
        output.Write(paths[0], model.Velocity(z, x).Grid);
        output.Write(paths[1], model.Coverage(z, x));
        output.Write(paths[2], stream =>
            CsvWriter.Write(
                stream,
                "trace,source_x,receiver_x,time,residual,weight,status",
                breaks.Zip(model.Residuals, (b, fit) =>
                    new[] { b.Trace, b.SourceX, b.ReceiverX, b.Time, fit.Residual, fit.Weight, (int)fit.Status }
                )
            )
        );
        output.Write(paths[3], stream =>
            CsvWriter.Write(stream, "x,z", x.Coordinates().Select(at => new[] { at, model.Ground(at) }))
        );
        own.Commit();
    }

    internal static void WarnOfFit(BreakModel model, IReadOnlyList<FirstBreak> breaks, JobOptions options)
    {
        StrayPicks.Warn(BreakInversion.strays([.. breaks]), options);
        if (model.Holes is [_, ..] holes)
        {
            options.Warn(
                $"The stations at x = {FirstBreaks.List(holes)} m have many elevations, and are taken to hang in a borehole."
            );
        }

        if (model.Mistimed.Length > 0)
        {
            options.Warn($"{FirstBreaks.Describe(model.Mistimed)} That is taken off before they are fitted.");
        }

        // A trace at the source has no path, which is no fault of the pick.
        var unused = breaks
            .Zip(model.Residuals)
            .Count(pair => double.IsNaN(pair.Second.Residual) && pair.First.SourceX != pair.First.ReceiverX);
        if (unused > 0)
        {
            options.Warn(
                $"Of {breaks.Count} picks, {unused} have impossible values, lie far off the line or cannot be traced. They are marked and not used."
            );
        }

        if (!Core.Workflow.Refractions.explains(model, breaks))
        {
            options.Warn(
                FormattableString.Invariant(
                    $"The model misses the first breaks by {1000 * model.Misfits[^1]:G3} ms, so it is unreliable. Check the picks and the stations."
                )
            );
        }
    }
}
