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
        _extended =
            layout.Extensions > 0
            && FileHeader.DecodeText(file.ReadAtMost(layout.Start + (2 * TraceHeader.Size) - 8, 8)) == "SEG00001";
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
    public void Standardise(byte[] stored, byte[] header)
    {
        var fields = Enum.GetValues<TraceField>()
            .Where(field =>
                _layout.Format == FileFormat.Segy || Places[(int)field].Standard <= TraceHeader.SharedWithSu
            );
        foreach (var group in fields.GroupBy(ScalarOf))
        {
            var values = group
                .Select(field => (Place: new HeaderField(Places[(int)field].Standard, 4), Value: Read(stored, field)))
                .ToList();
            var scale = 1.0;
            if (group.Key is { } scalar)
            {
                // The other elevations share their scalar with these, so it stays as it is.
                if (scalar == TraceHeader.CoordinateScalar)
                {
                    scalar.Write(header, TraceHeader.ScalarFor(values.Max(entry => Math.Abs(entry.Value))));
                }

                scale = TraceHeader.Scaled(1, scalar.Read(header, false));
            }

            values.ForEach(entry => entry.Place.Write(header, (int)Math.Round(entry.Value / scale)));
        }
    }

    /// <summary>
    /// A field of a header with its extensions, as stored. Its scalar is applied; a value that is no number reads as 0.
    /// </summary>
    public double Read(byte[] header, TraceField field)
    {
        var (standard, extended) = Places[(int)field];
        if (_moved[(int)field] is { } word)
        {
            return Read(header, word);
        }

        // Zero in the extension means "not given", but one coordinate of a point may truly be zero.
        double Precise(TraceField any) =>
            Read(header, new HeaderWord(any, TraceHeader.Size + Places[(int)any].Extended, WordType.Ieee8));
        if (
            _extended
            && extended > 0
            && (Precise(field) != 0 || (field <= TraceField.CdpY && Precise((TraceField)((int)field ^ 1)) != 0))
        )
        {
            return Precise(field);
        }

        return _layout.Format == FileFormat.Su && standard > TraceHeader.SharedWithSu
            ? 0
            : Integer(header, new HeaderField(standard, 4), field);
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
