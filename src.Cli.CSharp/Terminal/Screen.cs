using System.Diagnostics;

namespace Seismic.Cli.Terminal;

/// <summary>
/// Standard output for results, and standard error for progress and messages: a bar on a terminal, plain lines
/// elsewhere.
/// </summary>
internal sealed class Screen(TextWriter output, TextWriter error, bool isTerminal) : IProgress<JobProgress>
{
    private const int BarWidth = 30;

    private readonly Lock _gate = new();
    private readonly Stopwatch _sinceLine = new();
    private string? _stage;
    private int _barLength;

    public TextWriter Output => output;

    /// <summary>Whether progress and notes are left out. Warnings and errors always show.</summary>
    public bool Quiet { get; set; }

    /// <summary>Text from a file must not be able to steer the terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    public void Report(JobProgress value)
    {
        if (Quiet)
        {
            return;
        }

        lock (_gate)
        {
            var started = value.Stage != _stage;
            _stage = value.Stage;
            if (isTerminal)
            {
                var filled = (int)(BarWidth * Math.Clamp(value.Fraction, 0, 1));
                var bar =
                    $"{value.Stage, -20} [{new string('#', filled).PadRight(BarWidth, '.')}] {100 * value.Fraction, 3:F0}%";
                error.Write($"\r{bar.PadRight(_barLength)}");
                _barLength = bar.Length;
            }
            else if (started || _sinceLine.Elapsed > TimeSpan.FromSeconds(5))
            {
                error.WriteLine(started ? value.Stage : $"{value.Stage}: {100 * value.Fraction:F0}%");
                _sinceLine.Restart();
            }
        }
    }

    public void Note(string message)
    {
        if (!Quiet)
        {
            Line(error, message);
        }
    }

    public void Warn(string message) => Line(error, $"warning: {message}");

    public void Fail(string message) => Line(error, $"error: {message}");

    public void Print(string line) => Line(output, line);

    public void Print(IEnumerable<Setting> settings)
    {
        foreach (var setting in settings)
        {
            Print($"{setting.Name, -26}{setting.Value}");
        }
    }

    /// <summary>Wipes the bar, if one is showing.</summary>
    public void EndProgress()
    {
        lock (_gate)
        {
            if (_barLength > 0)
            {
                error.Write($"\r{new string(' ', _barLength)}\r");
                _barLength = 0;
            }
        }
    }

    private void Line(TextWriter writer, string text)
    {
        lock (_gate)
        {
            EndProgress();
            writer.WriteLine(Printable(text));
        }
    }
}
