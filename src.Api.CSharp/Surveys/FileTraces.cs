using System.Collections.Immutable;

namespace Seismic.Api.Surveys;

/// <summary>
/// The live traces of some files, as the core reads them. NaNs and infinities become zeros, with a warning unless it is
/// to be quiet.
/// </summary>
internal sealed class FileTraces(TraceSet set, ImmutableArray<TracePosition> positions, bool quiet = false)
    : ITraceSource
{
    private int _warned;

    public Axis Time => set.Vertical;

    public ImmutableArray<TracePosition> Positions => positions;

    public Gather Read(int[] indices)
    {
        var samples = GC.AllocateUninitializedArray<float>(checked(indices.Length * Time.Count));
        for (var k = 0; k < indices.Length; k++)
        {
            set.Read(indices[k], samples.AsSpan(k * Time.Count, Time.Count));
        }

        if (NonFinite.Zero(samples) > 0 && !quiet && Interlocked.Exchange(ref _warned, 1) == 0)
        {
            set.Warn($"{CountNonFinite()} samples are NaN or infinite, and are read as zero.");
        }

        return Gather.Own(Time, Array.ConvertAll(indices, index => positions[index]), samples);
    }

    private long CountNonFinite()
    {
        var samples = new float[Time.Count];
        return Enumerable
            .Range(0, positions.Length)
            .Sum(trace =>
            {
                set.Read(trace, samples);
                return (long)NonFinite.Zero(samples);
            });
    }
}
