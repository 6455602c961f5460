// The main job as a service would run it: on streams, awaited, logged, and with JSON in and out.
using System.Text.Json;
using Microsoft.Extensions.Logging;
using Seismic.Api;
using Seismic.Pictures;

await using var upload = File.OpenRead(args[0]);
await using var download = File.Create("image.sgy");
var request = """{ "Imaging": { "Method": "Dix", "Preparation": { "Band": { "Low": 5, "High": 60 } } } }""";
var logger = new Printer();
using var deadline = new CancellationTokenSource(TimeSpan.FromMinutes(10));

var options = JobSettings.Parse(request).Imaging with { Logger = logger };
using var survey = await Streams.OpenSurveyAsync(upload, new() { Logger = logger }, deadline.Token);
var progress = new Progress<JobProgress>(step => Console.Error.WriteLine($"{step.Overall:P0} {step.Stage}"));
var result = await Imaging.RunAsync(survey, options, progress, deadline.Token);

await Streams.WriteGridAsync(download, result.Image, FileFormat.Segy, survey.Frame, deadline.Token);
await File.WriteAllTextAsync("assessment.json", JsonSerializer.Serialize(result.Quality));
await File.WriteAllTextAsync("report.html", Report.OfResult(result, "the upload"));
Picture.OfGrid(result.Image, "Depth image").Save("image.png");

/// <summary>Stands for the logger that a host would give.</summary>
internal sealed class Printer : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Console.WriteLine($"{logLevel}: {formatter(state, exception)}");
}
