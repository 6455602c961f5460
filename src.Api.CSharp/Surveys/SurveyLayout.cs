using System.Collections.Immutable;

namespace Seismic.Api.Surveys;

/// <summary>What the trace headers say of where the traces were recorded.</summary>
internal abstract record SurveyLayout
{
    public const string OnlyLines = "this is a 3-D survey, and a 2-D line is needed here.";

    /// <summary>
    /// Decides between a line and a volume. A line's x is measured along <paramref name="along"/> if one is given.
    /// </summary>
    public static SurveyLayout Read(TraceSet set, ReadOptions options, Survey? along = null)
    {
        if (set.Facts.Length == 0)
        {
            return new UnknownLayout("every trace is marked dead or auxiliary (bytes 29-30).");
        }

        var stations = MapStations.Read(set);
        return VolumeLayoutReader.Read(set, stations, options) ?? LineLayoutReader.Read(set, stations, options, along);
    }

    /// <summary>The x and the true offset of every trace.</summary>
    public ImmutableArray<TracePosition> AlongX() =>
        this switch
        {
            LineLayout line => [.. line.Positions],
            VolumeLayout volume => [.. volume.Positions.Select(position => position.AlongX)],
            _ => [],
        };
}

/// <summary>The positions of traces along their line, and the line's place on the map.</summary>
internal sealed record LineLayout(TracePosition[] Positions, LineFrame Frame) : SurveyLayout;

/// <summary>The positions of traces in the frame of their bin grid.</summary>
internal sealed record VolumeLayout(TracePosition3D[] Positions, BinGrid Bins) : SurveyLayout;

/// <summary>Headers that do not place their traces: the reason and the remedy.</summary>
internal sealed record UnknownLayout(string Problem, bool IsVolume = false) : SurveyLayout;
