namespace Seismic.Pictures;

/// <summary>The command that repeats a job, and flags that can be added to it with what each does.</summary>
internal sealed record Rerun(string Command, IReadOnlyList<Setting> Flags);
