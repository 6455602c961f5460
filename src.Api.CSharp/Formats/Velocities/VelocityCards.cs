using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>Stacking velocities as processing systems list them, one function after another.</summary>
internal static partial class VelocityCards
{
    /// <summary>
    /// Disco's cards: <c>HANDVEL cdp</c>, and then lines of time and velocity pairs. Null if the text has none.
    /// </summary>
    public static VelocityPicks? ReadHandvel(InputFile file, string[] lines)
    {
        List<(int Line, double Cdp, List<(int Line, double Value)> Numbers)> cards = [];
        foreach (var (index, text) in lines.Index())
        {
            var words = text.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            if (
                words is [var first, .. var rest]
                && first.Equals("HANDVEL", StringComparison.OrdinalIgnoreCase)
                && (cards.Count > 0 || (rest.Length > 0 && TableText.IsNumber(rest[0])))
            )
            {
                cards.Add(
                    rest.Length == 1
                        ? (index + 1, Number(file, index + 1, rest[0]), [])
                        : throw file.Error(
                            $"row {index + 1}: HANDVEL must be followed by one CDP number. Cards of a 3-D survey are not read."
                        )
                );
            }
            else if (cards.Count > 0 && words is not (["END"] or [['*', ..], ..]))
            {
                cards[^1].Numbers.AddRange(words.Select(word => (index + 1, Number(file, index + 1, word))));
            }
        }

        if (cards.Find(card => card.Numbers.Count == 0 || card.Numbers.Count % 2 == 1) is { Numbers: not null } odd)
        {
            throw file.Error(
                $"row {odd.Line}: this HANDVEL has {odd.Numbers.Count} numbers, which are not pairs of time and velocity."
            );
        }

        return cards.Count == 0
            ? null
            : new(
                "HANDVEL cards",
                [
                    .. cards.SelectMany(card =>
                        card.Numbers.Chunk(2)
                            .Select(pair => new VelocityPick(
                                pair[1].Line,
                                new(card.Cdp, 0),
                                pair[0].Value,
                                pair[1].Value
                            ))
                    ),
                ],
                PickPlace.Cdp
            );
    }

    /// <summary>
    /// Seismic Unix's parameters: <c>cdp=</c>, and a <c>tnmo=</c> and a <c>vnmo=</c> for each. Null if the text has
    /// none.
    /// </summary>
    public static VelocityPicks? ReadParameters(InputFile file, string[] lines)
    {
        if (!lines.Any(Velocities().IsMatch))
        {
            return null;
        }

        List<(string Key, int Line, List<double> Values)> lists = [];
        var open = false;
        foreach (var (index, text) in lines.Index())
        {
            foreach (
                var word in AroundSigns()
                    .Replace(text.Split('#')[0].Replace('\\', ' ').Replace("\"", string.Empty), "$1")
                    .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            )
            {
                var pair = word.Split('=', 2);
                if (pair[0].ToLowerInvariant() is "cdp" or "tnmo" or "vnmo" && pair.Length == 2)
                {
                    lists.Add((pair[0].ToLowerInvariant(), index + 1, []));
                }
                else if (
                    pair.Length == 2
                    || !(open || (lists.Count > 0 && char.IsDigit(word.TrimStart(',', '.', '-').FirstOrDefault())))
                )
                {
                    open = false;
                    continue;
                }
                else if (!open && word[0] != ',')
                {
                    throw file.Error(
                        $"row {index + 1}: {TableText.Quote(word)} belongs to no list. Separate the numbers of a list with commas."
                    );
                }

                lists[^1]
                    .Values.AddRange(
                        pair[^1]
                            .Split(',', StringSplitOptions.RemoveEmptyEntries)
                            .Select(number => Number(file, index + 1, number))
                    );
                open = word[^1] is ',' or '=';
            }
        }

        var (times, velocities) = (
            lists.FindAll(list => list.Key == "tnmo"),
            lists.FindAll(list => list.Key == "vnmo")
        );
        List<double> cdps =
        [
            .. lists.Where(list => list.Key == "cdp").SelectMany(list => list.Values).DefaultIfEmpty(),
        ];
        if (times.Count == 0)
        {
            times = velocities.ConvertAll(list => list with { Values = [0] });
        }

        if (cdps.Count != velocities.Count || times.Count != velocities.Count)
        {
            throw file.Error(
                $"it gives {cdps.Count} CDPs, {times.Count} tnmo= and {velocities.Count} vnmo=. Each CDP in cdp= needs one of each."
            );
        }

        var picks = velocities.SelectMany(
            (list, k) =>
                list.Values.Count == times[k].Values.Count && list.Values.Count > 0
                    ? times[k]
                        .Values.Zip(list.Values, (time, velocity) =>
                            new VelocityPick(list.Line, new(cdps[k], 0), time, velocity)
                        )
                    : throw file.Error(
                        $"row {list.Line}: vnmo= has {list.Values.Count} values, and its tnmo= has {times[k].Values.Count}."
                    )
        );
        return new("SU parameters", [.. picks], PickPlace.Cdp);
    }

    private static double Number(InputFile file, int line, string word) =>
        TableText.Parse(word, null) is { } value && double.IsFinite(value)
            ? value
            : throw file.Error($"row {line}: {TableText.Quote(word)} is not a number.");

    [GeneratedRegex(@"^[^#]*\bvnmo\s*=", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Velocities();

    [GeneratedRegex(@"\s*([=,])\s*", RegexOptions.NonBacktracking)]
    private static partial Regex AroundSigns();
}
