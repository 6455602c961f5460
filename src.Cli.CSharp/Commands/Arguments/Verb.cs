using System.Collections.Concurrent;
using System.CommandLine;
using System.Globalization;
using Seismic.Cli.Cluster;
using Seismic.Cli.Terminal;

namespace Seismic.Cli.Commands;

/// <summary>
/// A command that does work. It declares its arguments, each in one line, and has the options that all share.
/// </summary>
internal sealed class Verb(string name, string description, string example) : Command(name, description)
{
    private readonly Option<int?> _threads = new("--threads")
    {
        HelpName = "N",
        Description = "Number of threads. Default: all cores.",
    };
    private readonly Option<bool> _quiet = new("--quiet") { Description = "Show only warnings and errors." };
    private Option<bool>? _bigEndian;
    private ReadingFlags? _reading;
    private Argument<string[]>? _moreFiles;
    private Func<ParseResult, ReadOptions>? _readOptions;
    private Action<Invocation>? _work;

    public string Example => example;

    public Argument<string> Input(string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        Add(argument);
        return argument;
    }

    /// <summary>An input that may be SEG-Y or SU, with the options that such a file can need.</summary>
    public Argument<string> TraceInput(string name, string description)
    {
        _reading ??= new();
        return Input(name, description);
    }

    /// <summary>The survey to process, which may come in several files.</summary>
    public Argument<string> Line(
        string description = "A 2-D line: SEG-Y, SU, SEG-2, SEG-D, or a stacked RSF section.",
        bool statics = true
    )
    {
        _reading = new() { Statics = statics };
        _moreFiles = new("MORE")
        {
            Description = "Further files of the same survey.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        _moreFiles.Validators.Add(result =>
            result
                .Tokens.Where(token => token.Value.StartsWith("--", StringComparison.Ordinal))
                .Take(1)
                .ToList()
                .ForEach(token => result.AddError($"Unrecognized command or argument '{token.Value}'."))
        );
        return Input("LINE", description);
    }

    public Option<string> Required(string name, string value, string description) =>
        Declare(
            new Option<string>(name)
            {
                HelpName = value,
                Description = description,
                Required = true,
            }
        );

    public Option<string> OutFile(string description) =>
        Required(
            "--out",
            "FILE",
            $"{description} RSF, or SEG-Y, SU or a table if it ends in .sgy, .segy, .su or .csv."
        );

    public Option<string?> Text(string name, string value, string description) =>
        Declare(new Option<string?>(name) { HelpName = value, Description = description });

    public Option<bool> Flag(string name, string description) =>
        Declare(new Option<bool>(name) { Description = description });

    public Option<double?> Number(string name, string value, string description) =>
        Parsed<double?>(name, value, description, text => ParseNumber(text));

    public Option<Axis?> Range(string name, Quantity quantity, string description, bool required = false) =>
        Parsed<Axis?>(name, "FIRST:LAST:STEP", description, text => ParseRange(text, quantity), required);

    public Option<Band?> Band(string description) =>
        Parsed<Band?>("--band", "LOW:HIGH", description, text =>
            ParseNumbers(text, ':', 2, "low:high") is var b ? new Band(b[0], b[1]) : null
        );

    public Option<(double First, double Last)?> Span(string name, string description) =>
        Parsed<(double First, double Last)?>(name, "FIRST:LAST", description, text =>
            ParseNumbers(text, ':', 2, "first:last") is [var first, var last] && last > first
                ? (first, last)
                : throw new ArgumentException("The last must exceed the first.")
        );

    public Option<string[]> Repeated(string name, string value, string description) =>
        Declare(new Option<string[]>(name) { HelpName = value, Description = description });

    public Option<double[]?> Point(string name, string description, bool required = false) =>
        Parsed<double[]?>(name, "X,Z", description, text => ParseNumbers(text, ',', 2, "x,z"), required);

    public Option<T?> Choice<T>(
        string name,
        string description,
        (string Word, T Value)[] choices,
        bool required = false
    )
        where T : struct =>
        Parsed<T?>(
            name,
            string.Join('|', choices.Select(choice => choice.Word)),
            description,
            text => Choose(text, choices),
            required
        );

    /// <summary>An option whose parser throws <see cref="ArgumentException"/> for a bad value.</summary>
    public Option<T> Parsed<T>(
        string name,
        string value,
        string description,
        Func<string, T> parse,
        bool required = false
    ) =>
        Declare(
            new Option<T>(name)
            {
                HelpName = value,
                Description = description,
                Required = required,
                Arity = ArgumentArity.ExactlyOne,
                CustomParser = Parser(parse),
            }
        );

    /// <summary>Ends the declaration with the work to do.</summary>
    public Verb Does(Action<Invocation> work)
    {
        _work = work;
        if (_moreFiles is not null)
        {
            Add(_moreFiles);
        }

        _readOptions = _reading?.Declare(this);
        if (
            Options.Any(option => option is { Name: "--out", HelpName: "FILE" })
            || Arguments.Any(file => file.Name == "OUT")
        )
        {
            _bigEndian = Flag("--big-endian", "Write SU big-endian, for Seismic Unix as it is built by default.");
        }

        Add(_threads);
        Add(_quiet);
        return this;
    }

    /// <summary>Does the work, and gives the exit code.</summary>
    public int Execute(ParseResult parsed, Screen screen, ICluster? cluster, CancellationToken cancellation)
    {
        var warnings = new ConcurrentQueue<string>();
        screen.Quiet = parsed.GetValue(_quiet) || cluster?.Rank > 0;
        var reading = (_readOptions?.Invoke(parsed) ?? new()) with
        {
            Threads = parsed.GetValue(_threads) is var threads and not < 1
                ? threads ?? (cluster is null ? null : MpiCluster.Threads)
                : throw new ArgumentException("--threads must be at least 1."),
            BigEndianSu = _bigEndian is not null && parsed.GetValue(_bigEndian),
            OnWarning = cluster?.Rank > 0 ? warnings.Enqueue : (Action<string>)warnings.Enqueue + screen.Warn,
        };
        using var invocation = new Invocation(parsed, screen, reading, cancellation)
        {
            Cluster = cluster,
            Warned = warnings,
            MoreFiles = _moreFiles is null ? [] : parsed.GetValue(_moreFiles) ?? [],
        };
        _work!(invocation);
        invocation.HearOthers();
        invocation.Commit();
        if (invocation.Writes)
        {
            screen.Pipes.Send();
        }

        return invocation.ExitCode;
    }

    public static T Choose<T>(string text, (string Word, T Value)[] choices) =>
        Array.FindIndex(choices, choice => choice.Word.Equals(text, StringComparison.OrdinalIgnoreCase))
            is >= 0
                and var index
            ? choices[index].Value
            : throw new ArgumentException($"Choose from {string.Join(", ", choices.Select(choice => choice.Word))}.");

    public static Axis ParseRange(string text, Quantity quantity)
    {
        var range = ParseNumbers(text, ':', 3, "first:last:step");
        return Axis.Range(quantity, range[0], range[1], range[2]);
    }

    public static double[] ParseNumbers(string text, char separator, int count, string form) =>
        text.Split(separator) is var parts && parts.Length == count
            ? Array.ConvertAll(parts, ParseNumber)
            : throw new ArgumentException($"Write it as {form}.");

    private static double ParseNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : throw new ArgumentException($"\"{text}\" is not a number.");

    private static Func<System.CommandLine.Parsing.ArgumentResult, T?> Parser<T>(Func<string, T> parse) =>
        result =>
        {
            try
            {
                return parse(result.Tokens[^1].Value);
            }
            catch (ArgumentException error)
            {
                result.AddError(
                    $"{(result.Parent as System.CommandLine.Parsing.OptionResult)?.Option.Name} {result.Tokens[^1].Value}: {error.Message}"
                );
                return default;
            }
        };

    private Option<T> Declare<T>(Option<T> option)
    {
        // This makes the last of a flag that is given twice hold, so that one can be added to any command.
        option.AllowMultipleArgumentsPerToken = option.Arity is { MinimumNumberOfValues: 1, MaximumNumberOfValues: 1 };
        Add(option);
        return option;
    }
}
