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
    private readonly System.Collections.Concurrent.ConcurrentQueue<string> _warnings = [];
    private string? _stage;
    private int _barLength;

    public TextWriter Output => output;

    /// <summary>Every warning so far.</summary>
    public IEnumerable<string> Warnings => _warnings;

    /// <summary>Asks for the terminal's width, which may change during a job. 0 means that it is not known.</summary>
    public Func<int> Columns { get; init; } = () => 0;

    public Pipes Pipes { get; init; } = new(null, null);

    /// <summary>Whether progress and notes are left out. Warnings and errors always show.</summary>
    public bool Quiet { get; set; }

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
                var bar = Bar(value, Columns() is > 1 and var columns ? columns - 1 : int.MaxValue);
                Log($"\r{bar.PadRight(_barLength)}");
                _barLength = bar.Length;
            }
            else if (started || _sinceLine.Elapsed > TimeSpan.FromSeconds(5))
            {
                Log((started ? value.Stage : $"{value.Stage}: {100 * value.Fraction:F0}%") + error.NewLine);
                _sinceLine.Restart();
            }
        }
    }

    public void Note(string message)
    {
        if (!Quiet)
        {
            Message(message);
        }
    }

    public void Warn(string message)
    {
        _warnings.Enqueue(Pipes.Named(message));
        Message($"warning: {message}");
    }

    public void Fail(string message) => Message($"error: {message}");

    public void Print(string line)
    {
        lock (_gate)
        {
            EndProgress();
            output.WriteLine(PlainText.Printable(Pipes.Named(line)));
        }
    }

    public void Print(IEnumerable<Setting> settings)
    {
        foreach (var setting in settings)
        {
            Print($"{setting.Name + (setting.Name.Length > 24 ? ":" : null), -25} {setting.Value}");
        }
    }

    /// <summary>Wipes the bar, if one is showing.</summary>
    public void EndProgress()
    {
        lock (_gate)
        {
            if (_barLength > 0)
            {
                Log($"\r{new string(' ', _barLength)}\r");
                _barLength = 0;
            }
        }
    }

    /// <summary>A bar that wrapped could not be drawn over, so in a narrow pane it shrinks, and then its name is cut.</summary>
    private static string Bar(JobProgress value, int room)
    {
        var (name, percent) = ($"{value.Stage, -20}", $" {100 * value.Fraction, 3:F0}%");
        var width = Math.Min(BarWidth, room - name.Length - percent.Length - " []".Length);
        var bar =
            width < 1
                ? string.Empty
                : $" [{new string('#', (int)(width * Math.Clamp(value.Fraction, 0, 1))).PadRight(width, '.')}]";
        var line = name[..Math.Clamp(room - percent.Length, 0, name.Length)] + bar + percent;
        return line[..Math.Min(room, line.Length)];
    }

    private void Log(string text)
    {
        try
        {
            error.Write(text);
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
            // The log's disk is full, or it is closed. There is nowhere to say so, and the result may still be written.
        }
    }

    private void Message(string text)
    {
        lock (_gate)
        {
            EndProgress();
            Log(PlainText.Printable(Pipes.Named(text)) + error.NewLine);
        }
    }
}
