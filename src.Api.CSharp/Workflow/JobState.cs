using System.Collections.Immutable;
using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>A velocity model from the surface down, and the Kirchhoff migration in it.</summary>
internal sealed record Trial(
    VelocityMethod Method,
    DepthVelocity Model,
    Anisotropy? Anisotropy,
    MigrationResult Migrated
);

/// <summary>What the main job knows so far. A stage reads what those before it have set, and returns a copy.</summary>
internal sealed record JobState(Survey Raw)
{
    public PreparedSurvey Prepared { get; init; } = null!;

    /// <summary>The prepared traces.</summary>
    public Survey Line => Prepared.Survey;

    public PickedVelocity Picked { get; init; } = null!;

    /// <summary>The image's depths.</summary>
    public Axis Z { get; init; } = null!;

    /// <summary>The image's x.</summary>
    public Axis X { get; init; } = null!;

    /// <summary>The Dix model in depth, over the whole record. Tomography starts from it.</summary>
    public DepthVelocity Converted { get; init; } = null!;

    /// <summary>The same on the depths that migration needs.</summary>
    public DepthVelocity Start { get; init; } = null!;

    public Trial Initial { get; init; } = null!;

    public Refinement? Refinement { get; init; }

    /// <summary>The model that the job will hand over.</summary>
    public Trial Kept { get; init; } = null!;

    public WaveformResult? Waveform { get; init; }

    public WellTie? Tie { get; init; }

    /// <summary>The model that was kept, before that tie.</summary>
    public Trial? Untied { get; init; }

    /// <inheritdoc cref="ImagingResult.Reason"/>
    public string Reason { get; init; } = "as asked";

    /// <summary>The migration whose image the job will hand over.</summary>
    public MigrationResult Final { get; init; } = null!;

    public DepthMigration Migration { get; init; }

    public Assessment Quality { get; init; } = null!;

    public ImmutableList<Setting> Settings { get; init; } = [];

    /// <summary>The state with more settings for the report.</summary>
    public JobState Noting(params IEnumerable<Setting> more) => this with { Settings = Settings.AddRange(more) };
}
