using System.Text;

namespace Seismic.Api.Formats;

/// <summary>The 3600 bytes that open a SEG-Y file: 3200 of text and a binary header.</summary>
internal static class FileHeader
{
    public const int TextSize = 3200;
    public const int Size = 3600;

    /// <summary>How the text of a header that we made begins.</summary>
    public const string Signature = "WRITTEN BY SEISMIC.";

    /// <summary>Our text's word that a depth interval is not in thousandths.</summary>
    public const string WholeUnits = "THE SAMPLE INTERVAL IS IN WHOLE UNITS OF LENGTH";

    public static readonly HeaderField EnsembleTraces = new(3213, 2);
    public static readonly HeaderField EnsembleAuxiliaries = new(3215, 2);
    public static readonly HeaderField Interval = new(3217, 2, Unsigned: true);
    public static readonly HeaderField Samples = new(3221, 2, Unsigned: true);
    public static readonly HeaderField Format = new(3225, 2);
    public static readonly HeaderField Fold = new(3227, 2);
    public static readonly HeaderField Sorting = new(3229, 2);
    public static readonly HeaderField MeasurementSystem = new(3255, 2);
    public static readonly HeaderField Polarity = new(3257, 2);
    public static readonly HeaderField ExtendedSamples = new(3269, 4);
    public static readonly HeaderField ExtendedInterval = new(3273, 8);
    public static readonly HeaderField ByteOrderMark = new(3297, 4);
    public static readonly HeaderField Revision = new(3501, 2, Unsigned: true);
    public static readonly HeaderField FixedLength = new(3503, 2);
    public static readonly HeaderField ExtendedTexts = new(3505, 2);
    public static readonly HeaderField ShortExtensions = new(3507, 2);
    public static readonly HeaderField LongExtensions = new(3507, 4);
    public static readonly HeaderField TraceCount = new(3513, 8);
    public static readonly HeaderField FirstTrace = new(3521, 8);
    public static readonly HeaderField Trailers = new(3529, 4);

    private static readonly Encoding Ebcdic = CodePagesEncodingProvider.Instance.GetEncoding(37)!;

    /// <summary>Decodes a block of text as EBCDIC or ASCII, whichever gives more letters, digits and spaces.</summary>
    public static string DecodeText(ReadOnlySpan<byte> block)
    {
        static int Legible(string text) => text.Count(c => c == ' ' || char.IsAsciiLetterOrDigit(c));
        string ebcdic = Ebcdic.GetString(block),
            ascii = Encoding.Latin1.GetString(block);
        return Legible(ebcdic) > Legible(ascii) ? ebcdic : ascii;
    }

    /// <summary>A header with these lines of text and a unit of length, and otherwise zero.</summary>
    public static byte[] Create(IEnumerable<string> lines, bool revision2, bool inFeet)
    {
        var cards = lines
            .Prepend($"{Signature} LENGTHS IN {(inFeet ? "FEET" : "METRES")}.")
            .Concat(Enumerable.Repeat(string.Empty, 40))
            .Take(38)
            .Append(revision2 ? "SEG-Y_REV2.0" : "SEG Y REV1")
            .Append("END TEXTUAL HEADER");
        var header = new byte[Size];
        Ebcdic.GetBytes(string.Concat(cards.Select((line, i) => $"C{i + 1, 2} {line}".PadRight(80)[..80])), header);
        MeasurementSystem.Write(header, inFeet ? 2 : 1);
        return header;
    }

    /// <summary>Changes the byte order of every assigned number.</summary>
    public static void Swap(Span<byte> header)
    {
        foreach (
            var (first, last, size) in new[]
            {
                (3201, 3212, 4),
                (3213, 3260, 2),
                (3261, 3272, 4),
                (3273, 3288, 8),
                (3289, 3300, 4),
                (3503, 3512, 2),
                (3513, 3528, 8),
                (3529, 3532, 4),
            }
        )
        {
            HeaderField.Swap(header, first, last, size);
        }
    }
}
