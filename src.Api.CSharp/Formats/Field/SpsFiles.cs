using System.Globalization;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>
/// Shell's processing support format, revisions 0 and 2.1: cards of sources (S) and of receivers (R), and cards (X) that
/// relate each record's channels to them. Fields lie in fixed columns, which differ between the revisions.
/// </summary>
internal sealed partial class SpsFiles
{
    private static readonly Columns First = new(
        new(1..17, 17..25, 25..26),
        32..36,
        7..11,
        new(13..29, 29..37, 37..38),
        38..42,
        42..46,
        46..47,
        new(47..63, 63..71, 79..80),
        71..79
    );
    private static readonly Columns Later = new(
        new(1..11, 11..21, 23..24),
        30..34,
        7..15,
        new(17..27, 27..37, 37..38),
        38..43,
        43..48,
        48..49,
        new(49..59, 59..69, 79..80),
        69..79
    );

    // These are the same in both.
    private static readonly Range Easting = 46..55;
    private static readonly Range Northing = 55..65;
    private static readonly Range Elevation = 65..71;

    private readonly Dictionary<PointKey, Station> _points = [];
    private readonly ILookup<int, Relation> _relations;
    private readonly Columns _columns;

    public SpsFiles(IReadOnlyList<InputFile> files)
    {
        Card[] cards =
        [
            .. files.SelectMany(file =>
                TextFile.ReadLines(file).Select((text, index) => new Card(file, index + 1, text.PadRight(80)))
            ),
        ];
        if ("SRX".Where(kind => !Array.Exists(cards, card => card.Text[0] == kind)).ToList() is [_, ..] missing)
        {
            throw files[0]
                .Error(
                    $"the SPS files have no {string.Join(" or ", missing)} cards. Give --geometry for each of the source, receiver and relation files."
                );
        }

        // Revision 2.1 leaves two columns blank between a point's number and its index, where revision 0 has the number.
        var points = Array.FindAll(cards, card => card.Text[0] is 'S' or 'R');
        _columns = Array.TrueForAll(points, card =>
            card.Text[20] != ' '
            && card.Text[21..23] == "  "
            && (char.IsAsciiDigit(card.Text[23]) || card.Text[11..21].Contains('.'))
        )
            ? Later
            : First;
        var unit = Array.Exists(cards, card => InFeet().IsMatch(card.Text)) ? TraceFile.MetresPerFoot : 1;
        foreach (var card in points)
        {
            var station = new Station(
                new(unit * card.Number(Easting), unit * card.Number(Northing)),
                unit * card.Optional(Elevation),
                unit * card.Optional(_columns.Depth)
            );
            var key = card.Key(card.Text[0], _columns.Point);
            if (!_points.TryAdd(key, station) && _points[key] != station)
            {
                throw card.Error("this point has been given before, at another place.");
            }
        }

        _relations = cards
            .Where(card => card.Text[0] == 'X')
            .ToLookup(card => (int)card.Number(_columns.Record), Relate);
    }

    /// <summary>Whether a text starts with SPS cards.</summary>
    public static bool Recognises(InputFile file) => Start().IsMatch(TextFile.Decode(file.ReadAtMost(0, 4096)));

    /// <summary>The stations of a trace; null if no card has it, or one of its points has none.</summary>
    public StationPair? At(int record, int channel)
    {
        StationPair? found = null;
        foreach (
            var relation in _relations[record]
                .Where(spread =>
                    channel >= spread.From && channel <= spread.To && (channel - spread.From) % spread.Step == 0
                )
        )
        {
            var point = Math.Round(
                relation.Receiver.Point + (relation.PointsPerChannel * (channel - relation.From)),
                2
            );
            var pair =
                _points.TryGetValue(relation.Source, out var source)
                && _points.TryGetValue(relation.Receiver with { Point = point }, out var receiver)
                    ? new StationPair(source, receiver)
                    : null;
            found =
                found is null || found == pair
                    ? pair
                    : throw relation.Card.Error(
                        $"record {record}, channel {channel} has been given before, at another place."
                    );
        }

        return found;
    }

    [GeneratedRegex(@"\A\s*(H\d\d|[SRX][^\r\n,;\t]{40,}[\d ]{5}[^\r\n,;\t]{15,})")]
    private static partial Regex Start();

    [GeneratedRegex(@"^H20 .{28}.*\b(FEET|FOOT|FT)\b", RegexOptions.IgnoreCase)]
    private static partial Regex InFeet();

    private Relation Relate(Card card)
    {
        var (from, to) = ((int)card.Number(_columns.FromChannel), (int)card.Number(_columns.ToChannel));
        var receiver = card.Key('R', _columns.Receiver);
        return to < from
            ? throw card.Error("its channels run backward.")
            : new(
                card,
                card.Key('S', _columns.Source),
                receiver,
                from,
                to,
                Math.Max(1, (int)(card.Optional(_columns.ChannelStep) ?? 1)),
                to == from ? 0 : (card.Number(_columns.LastReceiver) - receiver.Point) / (to - from)
            );
    }

    private sealed record PointColumns(Range Line, Range Number, Range Index);

    private sealed record Columns(
        PointColumns Point,
        Range Depth,
        Range Record,
        PointColumns Source,
        Range FromChannel,
        Range ToChannel,
        Range ChannelStep,
        PointColumns Receiver,
        Range LastReceiver
    );

    private sealed record PointKey(char Kind, string Line, double Point, double Index);

    private sealed record Relation(
        Card Card,
        PointKey Source,
        PointKey Receiver,
        int From,
        int To,
        int Step,
        double PointsPerChannel
    );

    private sealed record Card(InputFile File, int Row, string Text)
    {
        public SeismicFileException Error(string problem) => File.Error($"row {Row}: {problem}");

        public double? Optional(Range columns) => string.IsNullOrWhiteSpace(Text[columns]) ? null : Number(columns);

        public double Number(Range columns) =>
            Parse(Text[columns])
            ?? throw Error(
                $"columns {columns.Start.Value + 1} to {columns.End}, {TableText.Quote(Text[columns])}, are not a number."
            );

        /// <summary>A line is a name, or a number however it is spelt.</summary>
        public PointKey Key(char kind, PointColumns columns) =>
            new(
                kind,
                Parse(Text[columns.Line])?.ToString(CultureInfo.InvariantCulture) ?? Text[columns.Line].Trim(),
                Number(columns.Number),
                Math.Max(1, Optional(columns.Index) ?? 1)
            );

        private static double? Parse(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && Math.Abs(value) < 1e9
                ? value
                : null;
    }
}
