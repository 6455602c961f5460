using Seismic.Core.Stacking;

namespace Seismic.Pictures;

/// <summary>A place on the line: its CMP gather, with the distance of each trace, and its image gather if the image reaches it.</summary>
internal sealed record Place(double X, double[] Distances, Raster Traces, Raster? Migrated);

/// <summary>The places that a reader can look at: every function of picks, and as many CMPs as the page has room for.</summary>
internal static class Places
{
    /// <summary>The room that a place needs is that of the largest of so many.</summary>
    private const int Tried = 8;

    /// <summary>The most depths of an image gather, which is about as many as a screen has rows.</summary>
    private const int MostDepths = 1000;

    private const int Steps = 31;

    /// <summary>The most traces of a gather, and the most samples of a trace.</summary>
    private const int MostTraces = 24,
        MostSamples = 3000;

    /// <summary>Samples to a period of the highest frequency, which lets the script interpolate them.</summary>
    private const double PerPeriod = 3;

    /// <summary>Traces are levelled over so many periods, as they are for the job's own semblance.</summary>
    private const double Levelling = 24;

    /// <summary>The places, in about so many bytes of JSON.</summary>
    public static Place[] Of(ImagingResult result, long bytes, CancellationToken cancellation)
    {
        var line = result.Prepared.State.Current;
        var record = line.Traces.Time;
        var needed = (int)((record.Last - record.First) * PerPeriod * line.Scales.TopFrequency);
        var times = Raster.Thinned(record, Math.Clamp(needed, Math.Min(record.Count, 64), MostSamples));
        var (z, offsets) = (
            Raster.Thinned(result.Gathers.Vertical, MostDepths),
            Raster.Thinned(result.Gathers.Axes[1], MostTraces)
        );
        var gathers = VelocityPicking.gathersOf(line.Geometry);
        double[] cmps = [.. gathers.Select(gather => Math.Round(gather.Item1, 4))];
        Place At(double x)
        {
            var recorded = line.Traces.Read(gathers.MinBy(gather => Math.Abs(gather.Item1 - x))!.Item2);
            var levelled = Core.Signal.Filters.agc(Levelling * line.Scales.Period, recorded);
            var traces = PartialStack.reduce(result.Picked.Velocity, MostTraces, times, levelled);
            var along = result.Gathers.X;
            var isImaged = Math.Abs(along[along.Nearest(x)] - x) <= along.Step;
            return new(
                x,
                Array.ConvertAll(traces.Distances, distance => (double)(float)distance),
                Quantised(traces.ToGrid()),
                isImaged ? Quantised(result.Gathers.Slice(along.Nearest(x)).Resample(z, offsets)) : null
            );
        }

        var each = Sweep.some(Tried, cmps).Max(x => System.Text.Json.JsonSerializer.SerializeToUtf8Bytes(At(x)).Length);
        var chosen = Chosen(
            [.. result.Picks.Select(pick => pick.X).Distinct().Order()],
            cmps,
            (int)Math.Max(Tried, bytes / each)
        );
        var job = result.Options.Begin("Writing the report", null, cancellation);
        return job.Init(chosen.Length, Microsoft.FSharp.Core.FuncConvert.FromFunc((int k) => At(chosen[k])));
    }

    /// <summary>The functions first, and then the CMPs that are not within half a step of one.</summary>
    private static double[] Chosen(double[] functions, double[] cmps, int room)
    {
        var kept = Sweep.some(room / 2, functions);
        var others = Sweep.some(room - kept.Length, cmps);
        var step = (others[^1] - others[0]) / Math.Max(1, others.Length - 1);
        return [.. others.Where(x => Array.TrueForAll(kept, own => Math.Abs(own - x) > step / 2)).Concat(kept).Order()];
    }

    /// <summary>Twice the usual clip leaves room to turn the gain down.</summary>
    private static Raster Quantised(Grid gather) =>
        Raster.OfAmplitudes(gather, 2 * GridPicture.CommonRange([gather], ComparisonPicture.TraceClip).High, Steps);
}
