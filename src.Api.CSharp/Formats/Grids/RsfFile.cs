using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace Seismic.Api.Formats;

/// <summary>
/// Madagascar's format: a text of key=value pairs, in which the last value of a key wins, and then raw samples.
/// </summary>
internal sealed partial class RsfFile
{
    private const int LongestHeader = 1 << 22;
    private static readonly byte[] EndOfHeader = [0x0C, 0x0C, 0x04];

    private readonly InputFile _file;
    private readonly Dictionary<string, string> _keys = [];
    private readonly long _embeddedAt;

    private RsfFile(InputFile file, string header, long embeddedAt)
    {
        (_file, _embeddedAt) = (file, embeddedAt);
        foreach (Match pair in Pairs().Matches(header))
        {
            _keys[pair.Groups[1].Value] = pair.Groups[2].Value.Trim('"');
        }
    }

    /// <summary>The file that holds the samples, if they are not in this one.</summary>
    public string? DataPath
    {
        get
        {
            if (_keys.GetValueOrDefault("in", "stdin") is not (not "stdin" and { Length: > 0 } named))
            {
                return null;
            }

            // A header keeps the path at which its samples were first written, so they are also looked for beside it.
            var folder = Path.GetDirectoryName(_file.Path) ?? string.Empty;
            return Array.Find(
                [Path.Combine(folder, named), Path.Combine(folder, Path.GetFileName(named)), named],
                File.Exists
            )
                ?? throw _file.Error(
                    $"its samples are in \"{named}\", which is missing. Put that file beside the header."
                );
        }
    }

    /// <summary>The header of an RSF file, or null if the file is something else.</summary>
    public static RsfFile? Recognise(InputFile file)
    {
        var bytes = file.ReadAtMost(0, 4096);
        if (bytes.AsSpan().IndexOfAny((byte)0, EndOfHeader[^1]) < 0)
        {
            bytes = file.ReadAtMost(0, LongestHeader);
        }

        var end = bytes.AsSpan().IndexOf(EndOfHeader);
        var header = bytes.AsSpan(0, end < 0 ? bytes.Length : end);
        var rsf = header.Contains((byte)0)
            ? null
            : new RsfFile(file, Encoding.UTF8.GetString(header), end < 0 ? file.Length : end + EndOfHeader.Length);
        return rsf is not null && rsf._keys.ContainsKey("n1") ? rsf : null;
    }

    /// <summary>Writes a grid, with any further lines of key=value pairs in its header.</summary>
    public static void Write(Stream stream, Grid grid, string note = "", VelocityLabel? label = null)
    {
        WriteHeader(stream, grid.Quantity, grid.Axes, note + label?.Keys, label?.Kind);
        WriteSamples(stream, grid.Values);
    }

    public static void WriteHeader(
        Stream stream,
        Quantity quantity,
        IEnumerable<Axis> axes,
        string note = "",
        VelocityKind? kind = null
    )
    {
        var text = new StringBuilder(note);
        foreach (var (axis, k) in axes.Select((axis, index) => (axis, index + 1)))
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"n{k}={axis.Count} o{k}={axis.First:R} d{k}={axis.Step:R} label{k}=\"{axis.Quantity}\" unit{k}=\"{axis.Quantity.Unit()}\"\n"
            );
        }

        var name = kind is null ? $"{quantity}" : $"{quantity}, {VelocityLabel.Name(kind.Value)}";
        text.Append(
            CultureInfo.InvariantCulture,
            $"label=\"{name}\" unit=\"{quantity.Unit()}\" esize=4 data_format=\"native_float\" in=\"stdin\"\n\n"
        );
        stream.Write(Encoding.ASCII.GetBytes(text.ToString()));
        stream.Write(EndOfHeader);
    }

    public static void WriteSamples(Stream stream, ReadOnlySpan<float> samples)
    {
        for (var start = 0; start < samples.Length; start += Math.Min(1 << 20, samples.Length - start))
        {
            stream.Write(MemoryMarshal.AsBytes(samples.Slice(start, Math.Min(1 << 20, samples.Length - start))));
        }
    }

    /// <summary>
    /// The axes in SI units. <paramref name="vertical"/> is assumed for a first axis that has no label or unit.
    /// </summary>
    public Axis[] Axes(Quantity vertical)
    {
        var rank = Enumerable
            .Range(1, 9)
            .Last(k =>
                k == 1
                || Count(k) > 1
                || (k == 3 && _keys.ContainsKey("label3") && Labelled("label2") is Quantity.Offset or Quantity.Velocity)
            );
        return [.. Enumerable.Range(1, Math.Max(rank, 2)).Select(k => ReadAxis(k, vertical))];
    }

    /// <summary>Reads the grid in SI units, on <see cref="Axes"/>.</summary>
    public Grid Read(Quantity vertical)
    {
        var axes = Axes(vertical);
        var encoding = _keys.GetValueOrDefault("data_format", "native_float");
        if (encoding is not ("native_float" or "xdr_float"))
        {
            throw _file.Error(
                $"data_format={encoding} is not supported. Convert it with `sfdd type=float form=native`."
            );
        }

        if (Number("esize", sizeof(float)) is not sizeof(float) and var size)
        {
            throw _file.Error(
                FormattableString.Invariant(
                    $"esize={size} means {(size == 0 ? "text" : "samples other than 4-byte floats")}, which is not supported. Convert it with `sfdd type=float form=native`."
                )
            );
        }

        using var separate = DataPath is { } path ? new InputFile(path) : null;
        var (source, start) = separate is null ? (_file, _embeddedAt) : (separate, 0);
        var needed = RawFile.SizeOf(axes);
        if (needed > source.Length - start)
        {
            throw source.Error(
                FormattableString.Invariant(
                    $"the file is cut short: the axes need {needed:F0} bytes of samples, and there are {source.Length - start}. Copy it again."
                )
            );
        }

        MemoryBudget.Require($"{_file.Path}: a grid", 1, "Cut it into parts.", axes);
        var values = RawFile.ReadFloats(
            source,
            start,
            (int)(needed / sizeof(float)),
            encoding == "native_float" && BitConverter.IsLittleEndian
        );
        var quantity = UnitOf("unit") switch
        {
            ("m/s", _) => Quantity.Velocity,
            ("s/m", _) => Quantity.Slowness,
            _ => Labelled("label") ?? Quantity.Amplitude,
        };
        if (UnitOf("unit") is (var unit, not 1 and var factor) && unit == quantity.Unit())
        {
            values = Array.ConvertAll(values, value => (float)(value * factor));
        }

        return Grid.Own(quantity, axes, values);
    }

    /// <summary>Reads the grid, with what the header says and leaves open about it.</summary>
    public StoredGrid ReadStored(Quantity vertical)
    {
        var grid = Read(vertical);
        var numbers = Enumerable.Range(1, grid.Axes.Length).ToList();
        return new(grid, FileFormat.Rsf, FrameKeys.Read(this))
        {
            UnitStated = UnitOf("unit") is ("m/s", _),
            Label = VelocityLabel.Read(this),
            OtherContent =
                OtherProperty().Match(Text("label")) is { Success: true } other && grid.Quantity != Quantity.Velocity
                    ? $"its label says that it holds {other.Value.ToLowerInvariant()}"
                : Text("unit") is var unit
                && (unit.Contains('/') || UnitOf("unit") is not null)
                && UnitOf("unit") is not ("m/s" or "1", _)
                    ? $"its unit is {TableText.Quote(unit)}"
                : Text("label1").Contains("elevation", StringComparison.OrdinalIgnoreCase)
                    ? "its first axis is elevation, and depth must grow downward"
                : null,
            OnCdps = CdpLabel().IsMatch(Text($"label{numbers[^1]}")) && UnitOf($"unit{numbers[^1]}") is null,
            InFeet = numbers.Exists(k =>
                UnitOf($"unit{k}") is ("m", TraceFile.MetresPerFoot or 1000 * TraceFile.MetresPerFoot)
            ),
            AxesWithoutUnit =
            [
                .. numbers.Where(k => _keys.ContainsKey($"d{k}") && UnitOf($"unit{k}") is null).Select(k => k - 1),
            ],
        };
    }

    public string Text(string key) => _keys.GetValueOrDefault(key, string.Empty);

    [GeneratedRegex(
        @"density|\brho\b|sloth|impedance|porosity|reflectivity|epsilon|delta|\beta\b|semblance",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherProperty();

    [GeneratedRegex(@"^(cdp|cmp)s?\W*(#|no\.?|number)?$", RegexOptions.IgnoreCase)]
    private static partial Regex CdpLabel();

    [GeneratedRegex("""(?<!\S)(\w+)=("[^"\n]*"|\S*)""")]
    private static partial Regex Pairs();

    private (string Unit, double Factor)? UnitOf(string key) => UnitNames.Parse(Text(key));

    private Quantity? Labelled(string key) =>
        _keys.TryGetValue(key, out var label)
            ? Enum.GetValues<Quantity>()
                .Cast<Quantity?>()
                .LastOrDefault(quantity => label.Contains($"{quantity}", StringComparison.OrdinalIgnoreCase))
            : null;

    private int Count(int k) =>
        Number($"n{k}", 1) is >= 1 and <= int.MaxValue and var count && double.IsInteger(count)
            ? (int)count
            : throw _file.Error($"n{k}={_keys[$"n{k}"]} is not a count of samples.");

    public double Number(string key, double fallback) =>
        !_keys.TryGetValue(key, out var text) ? fallback
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && Math.Abs(value) < 1e30
            ? value
        : throw _file.Error($"{key}={TableText.Quote(text)} is not a number.");

    private Axis ReadAxis(int k, Quantity vertical)
    {
        var (unit, factor) = UnitOf($"unit{k}") ?? (string.Empty, 1);
        var quantity = (k, Labelled($"label{k}"), unit) switch
        {
            (1, _, "s") => Quantity.Time,
            (1, not (Quantity.Distance or Quantity.Offset), "m") => Quantity.Depth,
            (_, { } labelled, _) => labelled,
            (1, _, _) => vertical,
            _ => _keys.GetValueOrDefault($"label{k}") == "Trace" ? Quantity.Index : Quantity.Distance,
        };
        var step = Number($"d{k}", 1) is var stored && (stored > 0 || Count(k) > 1) ? stored : 1;
        return step * factor > 0
            ? new Axis(quantity, Number($"o{k}", 0) * factor, step * factor, Count(k))
            : throw _file.Error($"d{k}={_keys[$"d{k}"]} must be positive. Turn the axis round with `sfreverse`.");
    }
}
