using System.CommandLine;
using System.Globalization;

namespace Seismic.Cli.Commands;

/// <summary>The flags that say what a file cannot say for itself.</summary>
internal sealed class ReadingFlags
{
    private static readonly (string Word, TraceField Field)[] Fields =
    [
        ("sx", TraceField.SourceX),
        ("sy", TraceField.SourceY),
        ("gx", TraceField.ReceiverX),
        ("gy", TraceField.ReceiverY),
        ("cdpx", TraceField.CdpX),
        ("cdpy", TraceField.CdpY),
        ("gelev", TraceField.ReceiverElevation),
        ("selev", TraceField.SourceElevation),
        ("sdepth", TraceField.SourceDepth),
        ("cdp", TraceField.Cdp),
        ("offset", TraceField.Offset),
        ("inline", TraceField.Inline),
        ("crossline", TraceField.Crossline),
    ];

    private static readonly (string Word, WordType Type)[] Types =
    [
        ("i4", WordType.Integer4),
        ("i2", WordType.Integer2),
        ("f4", WordType.Ieee4),
        ("f8", WordType.Ieee8),
        ("ibm", WordType.Ibm4),
    ];

    /// <summary>
    /// For a verb that opens a survey, whether it shifts the traces to a datum. Null for other verbs.
    /// </summary>
    public bool? Statics { get; init; }

    /// <summary>Adds the flags to a verb, and returns the means to read them.</summary>
    public Func<ParseResult, ReadOptions> Declare(Verb verb)
    {
        var cmpSpacing = verb.Number(
            "--cmp-spacing",
            "M",
            "Width of the CMP bins, m. Default: the midpoints' own spacing."
        );
        var curve = verb.Flag(
            "--along-curve",
            "Measure x, and bin, along a crooked line's bends. Default: along a straight line."
        );
        var inlineSpacing = verb.Number(
            "--inline-spacing",
            "M",
            "3-D only, with --cmp-spacing: distance between inlines, m. Default: the same."
        );
        var interval = verb.Number("--interval", "S", "Sample interval, s, for a file whose headers lack it.");
        var truncated = verb.Flag("--allow-truncated", "Read the whole traces of a file that was cut short.");
        var component = MigrationVerbs.Count(
            verb,
            "--component",
            "Trace code of the component to use: 11 pressure, 12 vertical, 13 crossline, 14 inline. Default: vertical or pressure."
        );
        var headers = verb.Parsed<HeaderWord[]?>(
            "--header",
            "FIELD=BYTE[:TYPE],...",
            $"Geometry in other bytes. Fields: {string.Join(", ", Fields.Select(field => field.Word))}. Types: {string.Join(", ", Types.Select(type => type.Word))}; default i4.",
            text => Array.ConvertAll(text.Split(','), ParseWord)
        );
        var geometry = verb.Repeated(
            "--geometry",
            "FILE",
            "Positions by record and channel. Repeat it for the three SPS files, or give one table of record, channel, source_x, receiver_x and more."
        );
        var spread = verb.Parsed<RegularSpread?>(
            "--spread",
            "NAME=VALUE,...",
            "Positions of a regular line, m: shot-step, channel-step, and channel 1's offset or its fixed receiver x; also shot, the first source's x, and channels, if the headers number none.",
            ParseSpread
        );
        var grids =
            Statics is null || verb.Options.Any(option => option.Name == "--velocity")
                ? DeclareGrids(verb, alone: Statics is null)
                : (_, options) => options;
        var statics =
            Statics == true ? DeclareStatics(verb) : (_, options) => options with { Statics = Statics is null };
        return parsed =>
            statics(
                parsed,
                grids(
                    parsed,
                    new()
                    {
                        CmpSpacing = parsed.GetValue(cmpSpacing),
                        AlongCurve = parsed.GetValue(curve),
                        InlineSpacing = parsed.GetValue(inlineSpacing),
                        Interval = parsed.GetValue(interval),
                        AllowTruncated = parsed.GetValue(truncated),
                        Headers = parsed.GetValue(headers) ?? [],
                        Component = parsed.GetValue(component),
                        Geometry = [.. (parsed.GetValue(geometry) ?? []).SelectMany(Wildcards.Expand)],
                        Spread = parsed.GetValue(spread),
                    }
                )
            );
    }

    /// <summary>
    /// The flags for velocities and other grids. Some have no use beside a survey, which settles the matter.
    /// </summary>
    private static Func<ParseResult, ReadOptions, ReadOptions> DeclareGrids(Verb verb, bool alone)
    {
        var feet = verb.Flag("--feet-per-second", "A velocity file that gives no unit is in ft/s.");
        var raw = verb.Parsed<Axis[]?>(
            "--raw",
            "z=RANGE,x=RANGE",
            "Axes of a file of raw 4-byte floats, fastest first: t (s) or z (m), y if it is a volume, then x.",
            ParseAxes
        );
        var line = alone
            ? verb.Text(
                "--line",
                "FILE",
                "The line, or the 3-D survey, whose numbers or map positions a velocity file uses."
            )
            : null;
        var depth = verb.Flag(
            "--in-depth",
            $"The {(alone ? "file" : "velocity")} is in depth, although its headers do not say so."
        );
        return (parsed, options) =>
            options with
            {
                FeetPerSecond = parsed.GetValue(feet),
                RawAxes = parsed.GetValue(raw) is { Length: > 0 } axes ? axes : null,
                LinePath = line is null ? null : parsed.GetValue(line),
                InDepth = parsed.GetValue(depth),
            };
    }

    private static RegularSpread ParseSpread(string text)
    {
        string[] names = ["shot", "shot-step", "channel-step", "offset", "receiver", "channels"];
        Dictionary<string, string> given = [];
        foreach (var term in text.Split(','))
        {
            if (
                term.Split('=') is not [var name, var value]
                || !given.TryAdd(Verb.Choose(name, [.. names.Zip(names)]), value)
            )
            {
                throw new ArgumentException("Write each once, as in shot-step=25,offset=-100,channel-step=-12.5.");
            }
        }

        double? Length(string name) =>
            given.TryGetValue(name, out var value) ? Verb.ParseNumbers(value, ',', 1, "a number")[0] : null;
        double Needed(string name) => Length(name) ?? throw new ArgumentException($"It needs {name}.");
        return new(Needed("shot-step"), Needed("channel-step"))
        {
            FirstShot = Length("shot") ?? 0,
            FirstOffset = Length("offset"),
            FirstReceiver = Length("receiver"),
            Channels = given.TryGetValue("channels", out var count) ? ModelVerb.Whole(count) : null,
        };
    }

    private static Axis[] ParseAxes(string text)
    {
        var parts = Array.ConvertAll(text.Split(','), part => part.Split('='));
        return
            string.Join(' ', parts.Select(part => part.Length == 2 ? part[0] : "?"))
                is "t x"
                    or "z x"
                    or "t y x"
                    or "z y x"
            ? Array.ConvertAll(parts, part => Verb.ParseRange(
                    part[1],
                    part[0] switch
                    {
                        "t" => Quantity.Time,
                        "z" => Quantity.Depth,
                        _ => Quantity.Distance,
                    }
                ))
            : throw new ArgumentException(
                "Write it as z=first:last:step,x=first:last:step, with t for z in time, and y between them for a volume."
            );
    }

    private static Func<ParseResult, ReadOptions, ReadOptions> DeclareStatics(Verb verb)
    {
        var datum = verb.Number(
            "--datum-elevation",
            "M",
            "Elevation of the flat datum for statics, m. Default: the receivers' median."
        );
        var velocity = verb.Number(
            "--replacement-velocity",
            "V",
            "Velocity for statics, m/s. Default: from the headers or the first arrivals."
        );
        var none = verb.Flag("--no-statics", "Ignore elevations and source depths.");
        return (parsed, options) =>
            options with
            {
                DatumElevation = parsed.GetValue(datum),
                ReplacementVelocity = parsed.GetValue(velocity),
                Statics = !parsed.GetValue(none),
            };
    }

    private static HeaderWord ParseWord(string text) =>
        text.Split('=', ':') is [var field, var place, .. { Length: < 2 } type]
        && int.TryParse(place, CultureInfo.InvariantCulture, out var first)
            ? new(Verb.Choose(field, Fields), first, type is [var name] ? Verb.Choose(name, Types) : WordType.Integer4)
            : throw new ArgumentException("Write it as field=byte or field=byte:type, such as inline=9,cdpx=201:f4.");
}
