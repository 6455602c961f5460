using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>The table of the statics that preparation applied.</summary>
public static class StaticsFile
{
    /// <summary>
    /// Writes a CSV row for each prepared trace: its stations, and the seconds by which each kind of static made it
    /// later. With <paramref name="output"/>, the table is part of that larger set.
    /// </summary>
    public static void Write(string path, PreparedSurvey prepared, OutputFiles? output = null)
    {
        ArgumentNullException.ThrowIfNull(prepared);
        var (survey, land) = (prepared.Survey, prepared.Land);
        var totals = DatumStatics.ShiftsOf(survey);
        double[] Row(TracePosition at, int trace)
        {
            var (refraction, residual) = (land?.Refraction?.Of(at) ?? 0, land?.Residual?.Of(at) ?? 0);
            var elevation = survey.Statics is null ? 0 : totals[trace] - refraction - residual;
            double[] shifts = [elevation, refraction, residual, elevation + refraction + residual];
            return
            [
                FirstBreaks.NumberOf(survey, trace),
                at.SourceX,
                at.ReceiverX,
                .. shifts.Select(shift => Math.Round(shift, 6)),
            ];
        }

        using var own = new OutputFiles();
        (output ?? own).Write(path, stream =>
            CsvWriter.Write(
                stream,
                "trace,source_x,receiver_x,elevation,refraction,residual,total",
                survey.Positions.Select(Row)
            )
        );
        own.Commit();
    }
}
