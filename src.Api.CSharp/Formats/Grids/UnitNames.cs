namespace Seismic.Api.Formats;

/// <summary>Units as headers of tables and grids spell them.</summary>
internal static class UnitNames
{
    /// <summary>
    /// The SI unit of the same kind, such as "m/s" for "ft/sec", and how many of those one is. Null if it is unknown.
    /// </summary>
    public static (string Unit, double Factor)? Parse(string text) =>
        text.Replace(" ", string.Empty)
            .Replace("^", string.Empty)
            .Replace('²', '2')
            .ToLowerInvariant()
            .Split('/') switch
        {
            ["mps"] => ("m/s", 1),
            ["fps"] => ("m/s", TraceFile.MetresPerFoot),
            [var only] => Simple(only),
            [var top, [.. var squared, '2']] when Simple(top) is { } a && Simple(squared) is { } b => (
                $"{a.Unit}/{b.Unit}2",
                a.Factor / (b.Factor * b.Factor)
            ),
            [var top, var bottom] when Simple(top) is { } a && Simple(bottom) is { } b => (
                $"{a.Unit}/{b.Unit}",
                a.Factor / b.Factor
            ),
            _ => null,
        };

    private static (string Unit, double Factor)? Simple(string name) =>
        name switch
        {
            "1" => ("1", 1),
            "s" or "sec" or "secs" or "second" or "seconds" => ("s", 1),
            "ms" or "msec" or "millisecond" or "milliseconds" => ("s", 1e-3),
            "us" or "µs" or "μs" or "usec" => ("s", 1e-6),
            "m" or "meter" or "meters" or "metre" or "metres" => ("m", 1),
            "km" or "kilometer" or "kilometers" or "kilometre" or "kilometres" => ("m", 1000),
            "ft" or "foot" or "feet" => ("m", TraceFile.MetresPerFoot),
            "kft" => ("m", 1000 * TraceFile.MetresPerFoot),
            _ => null,
        };
}
