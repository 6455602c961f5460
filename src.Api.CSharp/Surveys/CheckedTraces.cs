using System.Collections.Immutable;

namespace Seismic.Api.Surveys;

/// <summary>
/// A caller's own traces, held to what a file's are. The kernels trust the size of a block, and one NaN would spread
/// over a whole image.
/// </summary>
internal sealed class CheckedTraces(ITraceSource source, Action<string> warn) : ITraceSource
{
    private int _warned;

    public Axis Time { get; } =
        source.Time is { Quantity: Quantity.Time } time
            ? time
            : throw new ArgumentException("The source's axis must be in time.");

    public ImmutableArray<TracePosition> Positions { get; } = source.Positions.IsDefault ? [] : source.Positions;

    public Gather Read(int[] indices)
    {
        var block = source.Read(indices);
        if (block is null || block.Count != indices.Length || !block.Time.Equals(Time))
        {
            throw new ArgumentException(
                $"The source was asked for {indices.Length} traces at the times {Time}, and gave {(block is null ? "none" : $"{block.Count} at {block.Time}")}."
            );
        }

        for (var k = 0; k < indices.Length; k++)
        {
            if (!block.Positions[k].Equals(Positions[indices[k]]))
            {
                throw new ArgumentException($"Asked for trace {indices[k]}, the source gave one at another position.");
            }
        }

        var samples = NonFinite.Zeroed(block.Data, out var count);
        if (count > 0 && Interlocked.Exchange(ref _warned, 1) == 0)
        {
            warn("Some samples are NaN or infinite, and are read as zero.");
        }

        return count == 0 ? block : Gather.Own(Time, block.Positions, samples);
    }
}
