namespace Seismic.Api.Formats;

/// <summary>Watches the header fields that change what samples mean but are not acted on, so as to say so.</summary>
internal sealed class UnusedFields(TraceLayout layout, byte[] preamble)
{
    private static readonly HeaderField Statics = new(99, 4);
    private static readonly HeaderField Correlated = new(125, 2);
    private static readonly HeaderField SweepLength = new(131, 2);

    /// <summary>A factor that all traces share changes no result, so these matter only where they differ.</summary>
    private readonly (HeaderField Field, string Name)[] _factors =
    [
        (new(121, 4), "instrument gains (bytes 121-124)"),
        .. layout.Encoding.IsInteger
            ? []
            : new[]
            {
                (TraceHeader.Weighting, "weighting factors (bytes 169-170), which are meant for integer samples,"),
            },
        .. preamble.Length > 0 && preamble[FileHeader.Revision.Byte - 1] is 1 or 2
            ? new[] { (new HeaderField(203, 8), "units and transduction constants (bytes 203-210)") }
            : [],
    ];

    private readonly SortedSet<string> _findings = new(StringComparer.Ordinal);
    private byte[]? _first;
    private int _differing;

    public IEnumerable<string> Findings =>
        [
            .. _findings,
            .. _factors
                .Where((_, k) => (_differing & (1 << k)) != 0)
                .Select(factor => $"the {factor.Name} differ between traces, and are not applied."),
            .. preamble.Length > 0 && FileHeader.Polarity.Read(preamble, layout.LittleEndian) == 2
                ? ["the header gives the reverse of SEG's polarity (bytes 3257-3258). The samples keep their sign."]
                : Array.Empty<string>(),
        ];

    /// <summary>Looks at the header of a live trace, as it is stored.</summary>
    public void See(byte[] header)
    {
        long Read(HeaderField field) => field.Read(header, layout.LittleEndian);
        _first ??= [.. header];
        for (var k = 0; k < _factors.Length; k++)
        {
            var (first, size) = (_factors[k].Field.Byte - 1, _factors[k].Field.Size);
            _differing |= header.AsSpan(first, size).SequenceEqual(_first.AsSpan(first, size)) ? 0 : 1 << k;
        }

        if (Read(Statics) != 0 && Read(TraceHeader.TotalStatic) == 0)
        {
            _findings.Add("the headers hold source or receiver statics (bytes 99-102), which are not applied.");
        }

        if (Read(Correlated) == 1 && Read(SweepLength) > 0)
        {
            _findings.Add(
                "the headers say that the traces are not correlated with their sweep (bytes 125-126), and they are used as they are."
            );
        }
    }
}
