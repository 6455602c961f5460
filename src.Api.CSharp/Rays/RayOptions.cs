namespace Seismic.Api;

/// <summary>How rays are traced in a smooth medium.</summary>
public sealed record RayOptions : JobOptions
{
    private static readonly RayTarget Edge = RayTarget.Edge;
    private static readonly IIntegrator Usual = RaySettings.Default.Integrator;

    /// <summary>Where a ray ends. By default, at the edge of the medium.</summary>
    [HoldsCode(typeof(RayOptions), nameof(Target))]
    public RayTarget Target { get; init; } = Edge;

    /// <summary>The method; see <see cref="Integrators"/>. By default adaptive, with a tolerance of 1e-10.</summary>
    [HoldsCode(typeof(RayOptions), nameof(Integrator))]
    public IIntegrator Integrator { get; init; } = Usual;

    /// <inheritdoc cref="RaySettings.Step"/>
    public double Step { get; init; } = RaySettings.Default.Step;

    /// <inheritdoc cref="RaySettings.MaxSteps"/>
    public int MaxSteps { get; init; } = RaySettings.Default.MaxSteps;

    /// <inheritdoc cref="RaySettings.KeepPath"/>
    public bool KeepPath { get; init; } = RaySettings.Default.KeepPath;

    internal RaySettings Settings => new(Integrator, Step, MaxSteps, KeepPath);
}
