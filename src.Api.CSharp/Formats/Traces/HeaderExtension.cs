namespace Seismic.Api.Formats;

/// <summary>
/// Revision 2's trace header extension 1, which follows the standard header. Its bytes are counted here from the start
/// of that header. A field that is not zero overrides the standard one.
/// </summary>
internal static class HeaderExtension
{
    public static readonly HeaderField Record = At(17, 8);
    public static readonly HeaderField Cdp = At(25, 8);
    public static readonly HeaderField ReceiverDepth = At(41, 8);
    public static readonly HeaderField Samples = At(137, 4) with { Unsigned = true };
    public static readonly HeaderField Interval = At(145, 8);

    /// <summary>The number of extensions of this trace, with this one.</summary>
    public static readonly HeaderField Count = At(157, 2) with { Unsigned = true };

    /// <summary>The counterparts of <see cref="TraceHeader.Heights"/>.</summary>
    public static readonly HeaderField[] Heights = Array.ConvertAll([33, 49, 57, 65, 73, 81, 89], first =>
        At(first, 8)
    );

    /// <summary>Whether the trace at a position has the extension, which ends in its name.</summary>
    public static bool Follows(InputFile file, long trace) =>
        FileHeader.DecodeText(file.ReadAtMost(trace + (2 * TraceHeader.Size) - 8, 8)) == "SEG00001";

    private static HeaderField At(int first, int size) => new(TraceHeader.Size + first, size);
}
