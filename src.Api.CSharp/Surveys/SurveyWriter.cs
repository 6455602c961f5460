using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>Streams a survey to a file, a block of traces at a time.</summary>
internal static class SurveyWriter
{
    public static void Write(Job job, Destination output, Survey survey)
    {
        var (stream, count) = (output.Stream, survey.Positions.Length);
        Action<int, Gather, int> write;
        if (output.Format == FileFormat.Rsf)
        {
            var bins = survey.Geometry.Bins;
            var section =
                survey.Geometry.IsStacked
                && count == bins.Count
                && Enumerable.Range(0, count).All(i => bins.Nearest(survey.Positions[i].Midpoint) == i);
            if (!section)
            {
                output.Warn(
                    "RSF keeps no trace headers, so the traces have numbers and no geometry. SEG-Y and SU keep it."
                );
            }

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
            var (writer, headerOf) = survey.Set is null
                ? NewHeaders(output, survey)
                : StoredHeaders(output, survey, survey.Set);
            write = (trace, block, k) => writer.Write(headerOf(trace), block.Trace(k));
        }

        InBlocks(job, survey.Traces, write);
    }

    /// <summary>Writes other samples under the headers of all a set's traces.</summary>
    public static void Write(Job job, Destination output, ITraceSource traces, TraceSet set)
    {
        var writer = new TraceWriter(output, traces.Time, set.Files[0], null);
        InBlocks(job, traces, (trace, block, k) => writer.Write(set.ReadHeader(trace), block.Trace(k)));
    }

    /// <summary>Writes the shots of a 3-D survey, with their own headers and statics, or else with new ones.</summary>
    public static void Write(Job job, Destination output, Survey3D survey)
    {
        var (writer, headerOf) = survey.Set is { } set
            ? StoredHeaders(output, survey, set)
            : NewHeaders(output, survey);
        InBlocks(job, survey.Traces, (trace, block, k) => writer.Write(headerOf(trace), block.Trace(k)));
    }

    public static Grid Volume(Job job, Survey3D stack)
    {
        Axis[] axes = [stack.Time, stack.Bins.Y, stack.Bins.X];
        MemoryBudget.Require("A volume", 1, "Write SEG-Y.", axes);
        var values = new float[Grid.SizeOf(axes)];
        InBlocks(job, stack.Traces, (trace, block, k) =>
            block.Trace(k).CopyTo(values.AsSpan(stack.Bins.ColumnOf(stack.Positions[trace]) * stack.Time.Count))
        );
        return Grid.Own(Quantity.Amplitude, axes, values);
    }

    private static void InBlocks(Job job, ITraceSource source, Action<int, Gather, int> write)
    {
        var count = source.Positions.Length;
        foreach (var traces in Enumerable.Range(0, count).Chunk(256))
        {
            var block = source.Read(traces);
            for (var k = 0; k < traces.Length; k++)
            {
                write(traces[k], block, k);
            }

            job.Report((traces[^1] + 1.0) / count);
        }
    }

    private static int BinOf(Survey survey, int trace) =>
        survey.Geometry.Bins.Nearest(survey.Positions[trace].Midpoint);

    private static (TraceWriter Writer, Func<int, byte[]> HeaderOf) StoredHeaders(
        Destination output,
        Survey survey,
        TraceSet set
    )
    {
        var numbered = Array.Exists(set.Facts, facts => facts.Cdp != 0);
        byte[] HeaderOf(int trace)
        {
            var header = set.ReadHeader(survey.Stored[trace]);
            HeaderStatics.Record(set, survey.Acquisition, trace, header);
            if (survey.HasNewDatum)
            {
                // Those of the receiver's datum and of the source's.
                var heights = TraceHeader.ReadHeights(header);
                heights[3] = heights[4] = (survey.Frame.Labels.Datum ?? 0) / set.LengthUnit;
                TraceHeader.WriteHeights(header, heights);
            }

            if (!numbered)
            {
                TraceHeader.Cdp.Write(header, BinOf(survey, trace) + 1);
            }

            return header;
        }

        return (
            new(
                output,
                survey.Time,
                set.Files[0],
                output.Format == FileFormat.Su ? null : Ensembles.Of(survey.Geometry)
            ),
            HeaderOf
        );
    }

    private static (TraceWriter Writer, Func<int, byte[]> HeaderOf) NewHeaders(Destination output, Survey survey)
    {
        var numbers = ShotNumbers(survey.Acquisition);
        var extent = survey.Positions.Max(position => survey.Frame.Extent(position.SourceX, position.ReceiverX));
        var headers = new PlacedHeaders(output, survey.Frame, survey.Time, extent);
        var cdps = PlacedHeaders.CdpNumbers(output, survey.Frame.Labels.Cdps, survey.Geometry.Bins);
        byte[] HeaderOf(int trace)
        {
            var header = headers.Make(survey.Positions[trace], trace + 1, cdps[BinOf(survey, trace)]);
            TraceHeader.Record.Write(header, numbers[trace].Shot);
            TraceHeader.Channel.Write(header, numbers[trace].Channel);
            if (survey.TowDepth is { } depth)
            {
                // The receiver's elevation, that of the surface at the source, and the source's depth.
                TraceHeader.WriteHeights(header, [-depth, 0, depth]);
            }

            return header;
        }

        return (new(output, survey.Time, headers, Ensembles.Of(survey.Geometry), []), HeaderOf);
    }

    private static (TraceWriter Writer, Func<int, byte[]> HeaderOf) StoredHeaders(
        Destination output,
        Survey3D survey,
        TraceSet set
    )
    {
        byte[] HeaderOf(int trace)
        {
            var header = set.ReadHeader(survey.Acquisition.Indices[trace]);
            HeaderStatics.Record(set, survey.Acquisition, trace, header);
            return header;
        }

        return (new(output, survey.Time, set.Files[0], null), HeaderOf);
    }

    private static (TraceWriter Writer, Func<int, byte[]> HeaderOf) NewHeaders(Destination output, Survey3D survey)
    {
        var (frame, numbers) = (survey.Frame, ShotNumbers(survey.Acquisition));
        var extent = survey
            .Positions.SelectMany(place => new[] { place.Source, place.Receiver })
            .Select(station => frame.ToMap(station.X, station.Y))
            .Max(point => Math.Max(Math.Abs(point.X), Math.Abs(point.Y)));
        var headers = new PlacedHeaders(output, frame.Axis, survey.Time, extent);
        byte[] HeaderOf(int trace)
        {
            var place = survey.Positions[trace];
            var header = headers.Make(place, trace + 1, survey.Bins.ColumnOf(place) + 1);
            TraceHeader.Record.Write(header, numbers[trace].Shot);
            TraceHeader.Channel.Write(header, numbers[trace].Channel);
            return header;
        }

        return (new(output, survey.Time, headers, Ensembles.Of(survey.Acquisition.Geometry), []), HeaderOf);
    }

    private static (int Shot, int Channel)[] ShotNumbers(Core.Workflow.Acquisition survey)
    {
        var numbers = new (int Shot, int Channel)[survey.Indices.Length];
        foreach (var (shot, traces) in survey.Geometry.Gathers(GatherKind.CommonShot).Index())
        {
            foreach (var (channel, trace) in traces.Index())
            {
                numbers[trace] = (shot + 1, channel + 1);
            }
        }

        return numbers;
    }
}
