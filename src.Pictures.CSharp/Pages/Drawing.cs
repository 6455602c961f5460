namespace Seismic.Pictures;

/// <summary>Who hears of a report's warnings and progress, and what stops it.</summary>
internal sealed record Drawing(Action<string> Warn, IProgress<JobProgress>? Progress, CancellationToken Cancellation);
