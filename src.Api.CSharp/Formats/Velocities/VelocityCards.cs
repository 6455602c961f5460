using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>Stacking velocities as processing systems list them, one function after another.</summary>
internal static partial class VelocityCards
{
    /// <summary>The width of a field on a card.</summary>
    private const int Field = 8;

    /// <summary>
    /// The cards of Disco and its heirs: <c>HANDVEL</c> or <c>VFUNC</c> with a position, and then pairs of time and
    /// velocity. Null if the text has none.
    /// </summary>
    public static VelocityPicks? ReadCards(InputFile file, string[] lines, ReadOptions options)
    {
        List<Card> cards = [];
        var (name, open) = (string.Empty, false);
        foreach (var (index, line) in lines.Index())
        {
            var text = line.Split('#')[0];
            if (CardStart().Match(text) is { Success: true } start && (cards.Count > 0 || start.Groups[2].Success))
            {
                (name, open) = (start.Groups[1].Value.ToUpperInvariant(), true);
                cards.Add(new(index + 1, [.. Numbers(file, index + 1, text, start.Groups[1].Index + name.Length)], []));
            }
            else if (text.Trim().Equals("END", StringComparison.OrdinalIgnoreCase))
            {
                open = false;
            }
            else if (cards.Count > 0 && !Remark().IsMatch(text) && (open || !char.IsLetter(text.TrimStart()[0])))
            {
                cards[^1].Numbers.AddRange(Numbers(file, index + 1, text, 0).Select(value => (index + 1, value)));
            }
        }

        if (cards.Count == 0)
        {
            return null;
        }

        cards = cards.ConvertAll(card => card.WithPairsBelow());
        if (cards.Find(card => card.Numbers.Count == 0 || card.Numbers.Count % 2 == 1) is { } odd)
        {
            throw file.Error(
                $"row {odd.Line}: this {name} has {odd.Numbers.Count} numbers, which are not pairs of time and velocity."
            );
        }

        var column = CdpColumn(file, name, cards, options);

        // A card's last line may be filled up with zeros.
        return new(
            $"{name} cards",
            [
                .. cards.SelectMany(card =>
                    card.Numbers.Chunk(2)
                        .Where((pair, k) => k == 0 || pair[0].Value != 0 || pair[1].Value != 0)
                        .Select(pair => new VelocityPick(
                            pair[1].Line,
                            new(card.Place[column], 0),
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

    /// <summary>
    /// Which of the numbers after the cards' name is the CDP. Some programs put the line's number before or after it,
    /// and some add map coordinates.
    /// </summary>
    private static int CdpColumn(InputFile file, string name, List<Card> cards, ReadOptions options)
    {
        var count = cards[0].Place.Length;
        if (cards.Find(card => card.Place.Length != count || count is 0 or > 4) is { } other)
        {
            throw file.Error(
                $"row {other.Line}: every {name} must be followed by a CDP number, with or without the line's number and the map's x and y."
            );
        }

        // Numbers come in front of the coordinates, unless the last two are the whole and smaller ones.
        bool AreNumbers(int first) =>
            cards.TrueForAll(card =>
                double.IsInteger(card.Place[first])
                && double.IsInteger(card.Place[first + 1])
                && Math.Abs(card.Place[first]) + Math.Abs(card.Place[first + 1]) < 1e5
            );
        int[] numbers = count switch
        {
            1 or 3 => [0],
            4 when !AreNumbers(0) && AreNumbers(2) => [2, 3],
            _ => [0, 1],
        };
        var varying = Array.FindAll(numbers, k => cards.Exists(card => card.Place[k] != cards[0].Place[k]));
        if (
            varying.Length > 1
            || (varying.Length == 0 && cards.Exists(card => !card.Place.SequenceEqual(cards[0].Place)))
        )
        {
            throw file.Error(
                $"its {name} cards lie on several lines, as in a 3-D survey, and are read along one 2-D line only."
            );
        }

        var column = varying is [var only] ? only : numbers[^1];
        if (count > 1 && cards.Count > 1)
        {
            options.Warn($"{file.Path}: of the {count} numbers after {name}, number {column + 1} is read as the CDP.");
        }

        return column;
    }

    /// <summary>The numbers of a card from a column on. Where its fields are full, no space parts them.</summary>
    private static IEnumerable<double> Numbers(InputFile file, int line, string text, int from)
    {
        if (
            DecimalComma().Match(text) is { Success: true } doubtful
            && SpacedNumbers().IsMatch(text)
            && !Pairs().IsMatch(text)
        )
        {
            throw file.Error(
                $"row {line}: {TableText.Quote(doubtful.Value)} has a comma, among numbers that spaces part. Use a decimal point and no grouping."
            );
        }

        var words = text[from..].Split([' ', '\t', ',', ';', '\u00A0'], StringSplitOptions.RemoveEmptyEntries);
        if (
            from == 0
            && !text.AsSpan().ContainsAny("\t,;")
            && Array.Exists(words, word => word.Length > Field && !(TableText.Parse(word, null) < 1e6))
        )
        {
            words = [.. text.Chunk(Field).Select(field => new string(field).Trim()).Where(word => word.Length > 0)];
        }

        return words.Select(word => Number(file, line, word));
    }

    private static double Number(InputFile file, int line, string word) =>
        TableText.Parse(word, null) is { } value && double.IsFinite(value)
            ? value
            : throw file.Error($"row {line}: {TableText.Quote(word)} is not a number.");

    [GeneratedRegex(@"^\s*\*?(HANDVEL|VFUNC)(?![a-z_])[\s,;]*([-+\d])?", RegexOptions.IgnoreCase)]
    private static partial Regex CardStart();

    [GeneratedRegex(@"^[\s,;]*($|[*!%]|//|C(OMMENT)?\b)", RegexOptions.IgnoreCase)]
    private static partial Regex Remark();

    [GeneratedRegex(@"\d+,\d+")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"\d[\s;]+\d")]
    private static partial Regex SpacedNumbers();

    /// <summary>Pairs as in "500,1800 900,2300", whose velocities have too many digits to be groups of thousands.</summary>
    [GeneratedRegex(@"^(?:\s*[\d.]+,[1-9]\d{3,4}(?:\.\d*)?(?:\s|$))+\s*$", RegexOptions.NonBacktracking)]
    private static partial Regex Pairs();

    [GeneratedRegex(@"^[^#]*\bvnmo\s*=", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Velocities();

    [GeneratedRegex(@"\s*([=,])\s*", RegexOptions.NonBacktracking)]
    private static partial Regex AroundSigns();

    private sealed record Card(int Line, double[] Place, List<(int Line, double Value)> Numbers)
    {
        /// <summary>The same card, if its first pairs follow its CDP on its first line.</summary>
        public Card WithPairsBelow()
        {
            List<(int Line, double Value)> all = [.. Place.Skip(1).Select(value => (Line, value)), .. Numbers];
            var arePairs =
                Place.Length >= 3
                && Place.Length % 2 == 1
                && all.Count % 2 == 0
                && all.Chunk(2).All(pair => VelocityLimits.possible(pair[1].Value))
                && Enumerable.Range(1, (all.Count / 2) - 1).All(k => all[2 * k].Value > all[(2 * k) - 2].Value);
            return arePairs ? new(Line, Place[..1], all) : this;
        }
    }
}
