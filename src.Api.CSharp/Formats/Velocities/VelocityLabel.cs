using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>The usual distance between the picks that a grid was interpolated from, s and m.</summary>
internal sealed record PickSpacing(double Time, double X)
{
    /// <summary>The core's velocities are plain grids, so this is kept beside those that were read from picks.</summary>
    public static ConditionalWeakTable<RmsVelocity, PickSpacing> Known { get; } = [];
}

/// <summary>What a file says of a velocity besides its values.</summary>
internal sealed partial record VelocityLabel(VelocityKind? Kind, PickSpacing? Spacing = null)
{
    /// <summary>The keys of an RSF header. The kind is in its label.</summary>
    public string Keys =>
        Spacing is null
            ? string.Empty
            : FormattableString.Invariant($"pick_spacing_time={Spacing.Time:G6} pick_spacing_x={Spacing.X:G6}\n");

    public static string Name(VelocityKind kind) => kind == VelocityKind.Rms ? "RMS" : "interval";

    public static VelocityLabel? Read(RsfFile rsf)
    {
        var kind =
            rsf.Text("label") is var label && label.Contains('v', StringComparison.OrdinalIgnoreCase)
                ? KindIn(label)
                : null;
        var spacing = new PickSpacing(rsf.Number("pick_spacing_time", 0), rsf.Number("pick_spacing_x", 0));
        return spacing is { Time: > 0, X: > 0 } ? new(kind, spacing)
            : kind is null ? null
            : new(kind);
    }

    /// <summary>The kind that a label names, if it names just one.</summary>
    public static VelocityKind? KindIn(string label) =>
        (Rms().IsMatch(label), Interval().IsMatch(label)) switch
        {
            (true, false) => VelocityKind.Rms,
            (false, true) => VelocityKind.Interval,
            _ => null,
        };

    /// <summary>The kind that free text, such as a title or a text header, speaks of, if it speaks of just one.</summary>
    public static VelocityKind? HintIn(string text) =>
        KindIn(string.Join(' ', Phrases().Matches(text).Select(match => match.Value)));

    /// <summary>Refuses a velocity that is stated to be of another kind than is wanted, and warns of a hint that it is.</summary>
    public static void Check(
        string path,
        VelocityKind? stated,
        VelocityKind? hint,
        VelocityKind? wanted,
        JobOptions options
    )
    {
        if (wanted is not { } needed || (stated ?? hint) is not { } found || found == needed)
        {
            return;
        }

        var problem = $"{Name(found)} velocities, and {Name(needed)} velocities are needed here.";
        if (stated is not null)
        {
            throw new SeismicFileException(
                path,
                $"it holds {problem}{(needed == VelocityKind.Interval ? " `seismic dix` makes them." : string.Empty)}"
            );
        }

        options.Warn($"{path}: its text speaks of {problem}");
    }

    [GeneratedRegex(@"(?<![a-z])v?(rms|nmo|stack(ing)?|stk|time.migration)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Rms();

    [GeneratedRegex(@"(?<![a-z])v?(interval|int|dix|instantaneous)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Interval();

    [GeneratedRegex(@"[a-z]+[ _-]vel", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Phrases();
}
