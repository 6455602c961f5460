using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>What a stage of the main job shows in the report. It says what is to be seen, and the tool draws it.</summary>
internal sealed record ReportSection(string Heading, string Explanation, params FigureRow[] Rows)
{
    public Setting[] Table { get; init; } = [];

    /// <summary>What came of it, in a few words.</summary>
    public string? Status { get; init; }
}

/// <summary>Figures side by side, so many pixels high.</summary>
internal sealed record FigureRow(int Height, params Figure[] Figures)
{
    /// <summary>Their widths, relative to each other. By default they are equal.</summary>
    public int[]? Shares { get; init; }
}

/// <summary>One picture of the report.</summary>
internal abstract record Figure
{
    /// <summary>A grid. <paramref name="Label"/> names its values, if their quantity does not.</summary>
    public sealed record OfGrid(Grid Grid, string Title, string? Label = null) : Figure;

    /// <summary>A section with the surfaces of bodies.</summary>
    public sealed record Outlined(Grid Grid, string Title, IReadOnlyList<Core.Workflow.SharpBody> Bodies) : Figure;

    public sealed record OfTraces(Gather Traces, string Title) : Figure;

    /// <summary>States of one gather on one scale. If they are <paramref name="Gained"/>, all have the gain that suits the first.</summary>
    public sealed record Compared((string Name, Gather Traces)[] Panels, bool Gained) : Figure;

    /// <summary>Spectra, below the peak of the first if they are at <paramref name="OneLevel"/>, and otherwise each below its own.</summary>
    public sealed record Amplitudes((string Name, Gather Traces)[] Curves, bool OneLevel) : Figure;

    public sealed record Wavenumbers(Gather Traces) : Figure;

    public sealed record OfNearSurface(BreakModel Model) : Figure;

    public sealed record OfWell(Well Well, DepthVelocity Before, DepthVelocity After, Axis Z) : Figure;

    public sealed record Spectrum(PickedVelocity Picked, int Index) : Figure;

    public sealed record Picks(Refinement Refinement) : Figure;

    public sealed record Convergence(TomographyResult Tomography) : Figure;

    public sealed record Points(TomographyResult Tomography, Axis Z, Axis X) : Figure;
}
