using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>Streams a survey to a file, a block of traces at a time.</summary>
internal static class SurveyWriter
{
    public static void Write(Job job, Stream stream, FileFormat format, Survey survey)
    {
        var count = survey.Positions.Length;
        Action<int, Gather, int> write;
        if (format == FileFormat.Rsf)
        {
            var bins = survey.Geometry.Bins;
            var section =
                survey.Geometry.IsStacked
                && count == bins.Count
                && Enumerable.Range(0, count).All(i => bins.Nearest(survey.Positions[i].Midpoint) == i);
            stream.Write(
                System.Text.Encoding.ASCII.GetBytes(FrameKeys.Write(section ? new(survey.Frame, null) : null))
            );
            RsfFile.WriteHeader(
                stream,
                Quantity.Amplitude,
                [survey.Time, section ? bins : new Axis(Quantity.Index, 1, 1, count)]
            );
            write = (_, block, k) => RsfFile.WriteSamples(stream, block.Trace(k));
        }
        else
        {
            var writer = new TraceWriter(stream, format, survey.Time, survey.File);
            var headerOf = survey.Set is null ? NewHeaders(survey) : StoredHeaders(survey, survey.Set);
            write = (trace, block, k) => writer.Write(headerOf(trace), block.Trace(k));
        }

        foreach (var traces in Enumerable.Range(0, count).Chunk(256))
        {
            var block = survey.Traces.Read(traces);
            for (var k = 0; k < traces.Length; k++)
            {
                write(traces[k], block, k);
            }

            job.Report((traces[^1] + 1.0) / count);
        }
    }

    private static int CdpOf(Survey survey, int trace) =>
        survey.Geometry.Bins.Nearest(survey.Positions[trace].Midpoint) + 1;

    private static Func<int, byte[]> StoredHeaders(Survey survey, TraceSet set)
    {
        var numbered = Array.Exists(set.Facts, facts => facts.Cdp != 0);
        return trace =>
        {
            var header = set.ReadHeader(survey.Stored![trace]);
            survey.Statics?.Record(survey.Stored[trace], header);
            if (!numbered)
            {
                TraceHeader.Cdp.Write(header, CdpOf(survey, trace));
            }

            return header;
        };
    }

    private static Func<int, byte[]> NewHeaders(Survey survey)
    {
        var numbers = new (int Shot, int Channel)[survey.Positions.Length];
        foreach (var (shot, traces) in survey.Geometry.Gathers(GatherKind.CommonShot).Index())
        {
            foreach (var (channel, trace) in traces.Index())
            {
                numbers[trace] = (shot + 1, channel + 1);
            }
        }

        var extent = survey.Positions.Max(position => survey.Frame.Extent(position.SourceX, position.ReceiverX));
        return trace =>
        {
            var header = TraceWriter.NewHeader(
                survey.Frame,
                survey.Positions[trace],
                trace + 1,
                CdpOf(survey, trace),
                extent
            );
            TraceHeader.Record.Write(header, numbers[trace].Shot);
            TraceHeader.Channel.Write(header, numbers[trace].Channel);
            return header;
        };
    }
}
