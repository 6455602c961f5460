namespace Seismic.Api.Surveys;

/// <summary>The sensors that SEG-Y's trace codes name. Those of different kinds must not be stacked together.</summary>
internal static class Components
{
    /// <summary>The codes that record P waves best, in order: vertical, rotated vertical, pressure, unspecified.</summary>
    private static readonly int[] Usual = [12, 15, 11, 1];

    /// <summary>The component of a live trace's code; 1 for any that names no sensor.</summary>
    public static int Of(int code) => code is (>= 11 and <= 17) or (>= 26 and <= 41) ? code : 1;

    /// <summary>The component to keep, given how many traces each has: the usual one with the most.</summary>
    public static int Choose(IReadOnlyDictionary<int, int> counts) =>
        Usual.Any(counts.ContainsKey) ? Usual.MaxBy(counts.GetValueOrDefault) : counts.Keys.Min();

    public static string Name(int code) =>
        code switch
        {
            1 => "unspecified",
            11 => "pressure",
            12 => "vertical",
            13 => "crossline",
            14 => "inline",
            15 => "rotated vertical",
            16 => "transverse",
            17 => "radial",
            _ => "non-seismic or rotational",
        } + $" (code {code})";
}
