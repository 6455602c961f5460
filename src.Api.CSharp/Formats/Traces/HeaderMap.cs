namespace Seismic.Api.Formats;

/// <summary>
/// Finds the geometry in a file's trace headers: where the caller says it is, else in revision 2's first extension if
/// that has a value, else at the standard bytes.
/// </summary>
internal sealed class HeaderMap
{
    /// <summary>
    /// For each <see cref="TraceField"/>, its standard byte and its byte in the first extension, if it has one.
    /// </summary>
    private static readonly (int Standard, int Extended)[] Places =
    [
        (73, 97),
        (77, 105),
        (81, 113),
        (85, 121),
        (181, 161),
        (185, 169),
        (41, 33),
        (45, 49),
        (49, 57),
        (21, 0),
        (37, 129),
        (189, 0),
        (193, 0),
    ];

    private readonly HeaderWord?[] _moved = new HeaderWord?[Places.Length];
    private readonly TraceLayout _layout;
    private readonly bool _extended;

    public HeaderMap(InputFile file, TraceLayout layout, IReadOnlyList<HeaderWord> words)
    {
        _layout = layout;
        _extended = layout.Extensions > 0 && HeaderExtension.Follows(file, layout.Start);
        foreach (var word in words)
        {
            Require.that(
                Enum.IsDefined(word.Field) && Enum.IsDefined(word.Type),
                $"{word} names no known field and type."
            );
            Require.that(_moved[(int)word.Field] is null, $"--header gives {word.Field} twice.");
            _moved[(int)word.Field] =
                word.Byte >= 1 && word.Byte <= layout.HeaderSize + 1 - SizeOf(word.Type)
                    ? word
                    : throw file.Error(
                        $"--header puts {word.Field} at byte {word.Byte}, which does not fit in bytes 1 to {layout.HeaderSize} of its trace headers."
                    );
        }

        IsStandard = !_extended && words.Count == 0;
    }

    /// <summary>Whether every field is at its standard bytes.</summary>
    public bool IsStandard { get; }

    /// <summary>
    /// Writes the geometry at the standard bytes of a big-endian header, so that its next reader needs no map.
    /// </summary>
    public void Standardise(byte[] stored, byte[] header, bool inDegrees)
    {
        // Thousandths of a degree are 111 m apart, and those of a second of arc 3 cm.
        var factor = inDegrees ? 3600 : 1;
        MapPoint Point(TraceField x) => new(factor * Read(stored, x), factor * Read(stored, x + 1));
        MapPoint[] points = [Point(TraceField.SourceX), Point(TraceField.ReceiverX), Point(TraceField.CdpX)];
        var isSegy = _layout.Format == FileFormat.Segy;
        TraceHeader.WritePoints(header, points.AsSpan(0, isSegy ? 3 : 2));
        if (inDegrees)
        {
            TraceHeader.CoordinateUnits.Write(header, 2);
        }

        TraceHeader.WriteHeights(
            header,
            [
                Read(stored, TraceField.ReceiverElevation),
                Read(stored, TraceField.SourceElevation),
                Read(stored, TraceField.SourceDepth),
                .. TraceHeader.Heights[3..].Select(field => Height(stored, field)),
            ]
        );
        TraceField[] whole = isSegy
            ? [TraceField.Cdp, TraceField.Offset, TraceField.Inline, TraceField.Crossline]
            : [TraceField.Cdp, TraceField.Offset];
        foreach (var field in whole)
        {
            new HeaderField(Places[(int)field].Standard, 4).Write(header, (int)Math.Round(Read(stored, field)));
        }

        TraceHeader.Record.Write(header, (int)Whole(stored, TraceHeader.Record, HeaderExtension.Record));
    }

    /// <summary>An integer that the extension may override.</summary>
    public long Whole(byte[] header, HeaderField standard, HeaderField extended) =>
        _extended && extended.Read(header, _layout.LittleEndian) is not 0 and var value && value == (int)value
            ? value
            : standard.Read(header, _layout.LittleEndian);

    /// <summary>One of <see cref="TraceHeader.Heights"/>, with its scalar applied.</summary>
    public double Height(byte[] header, HeaderField standard) =>
        _extended
        && Real(header, HeaderExtension.Heights[Array.IndexOf(TraceHeader.Heights, standard)]) is not 0 and var value
            ? value
            : Integer(header, standard, TraceField.SourceElevation);

    /// <summary>A float of the extension; 0 if there is none, or it is no number.</summary>
    public double Real(byte[] header, HeaderField extended) =>
        _extended && extended.ReadReal(header, _layout.LittleEndian) is var value && Math.Abs(value) < 1e15 ? value : 0;

    /// <summary>
    /// A field of a header with its extensions, as stored. Its scalar is applied; a value that is no number reads as 0.
    /// A buried receiver's elevation is its own, and not that of the surface above it.
    /// </summary>
    public double Read(byte[] header, TraceField field)
    {
        if (_moved[(int)field] is { } word)
        {
            return Read(header, word);
        }

        var (standard, extended) = Places[(int)field];
        if (!_extended)
        {
            return _layout.Format == FileFormat.Su && standard > TraceHeader.SharedWithSu
                ? 0
                : Integer(header, new HeaderField(standard, 4), field);
        }

        if (field == TraceField.Cdp)
        {
            return Whole(header, TraceHeader.Cdp, HeaderExtension.Cdp);
        }

        // Zero in the extension means "not given", but one coordinate of a point may truly be zero.
        double Precise(TraceField any) =>
            Real(header, new HeaderField(TraceHeader.Size + Places[(int)any].Extended, 8));
        var given =
            extended > 0
            && (Precise(field) != 0 || (field <= TraceField.CdpY && Precise((TraceField)((int)field ^ 1)) != 0));
        return (given ? Precise(field) : Integer(header, new HeaderField(standard, 4), field))
            - (field == TraceField.ReceiverElevation ? Real(header, HeaderExtension.ReceiverDepth) : 0);
    }

    private static HeaderField? ScalarOf(TraceField field) =>
        field <= TraceField.CdpY ? TraceHeader.CoordinateScalar
        : field <= TraceField.SourceDepth ? TraceHeader.ElevationScalar
        : null;

    private static int SizeOf(WordType type) =>
        type switch
        {
            WordType.Integer2 => 2,
            WordType.Ieee8 => 8,
            _ => 4,
        };

    private double Integer(byte[] header, HeaderField place, TraceField field) =>
        place.Read(header, _layout.LittleEndian) is not 0 and var stored
            ? TraceHeader.Scaled(stored, ScalarOf(field)?.Read(header, _layout.LittleEndian) ?? 1)
            : 0;

    private double Read(byte[] header, HeaderWord word)
    {
        var (place, little) = (new HeaderField(word.Byte, SizeOf(word.Type)), _layout.LittleEndian);
        var value = word.Type switch
        {
            WordType.Ieee4 or WordType.Ieee8 => place.ReadReal(header, little),
            WordType.Ibm4 => SampleFormat.FromIbm((int)place.Read(header, little)),
            _ => Integer(header, place, word.Field),
        };
        return Math.Abs(value) < 1e15 ? value : 0;
    }
}
