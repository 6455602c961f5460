using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>What a stage of the main job shows in the report. It says what is to be seen, and the tool draws it.</summary>
internal sealed record ReportSection(string Heading, string Explanation, params FigureRow[] Rows)
{
    public Setting[] Table { get; init; } = [];
}

/// <summary>Figures side by side, so many pixels high.</summary>
internal sealed record FigureRow(int Height, params Figure[] Figures);

/// <summary>One picture of the report.</summary>
internal abstract record Figure
{
    public sealed record OfGrid(Grid Grid, string Title) : Figure;

    /// <summary>Traces, on the amplitude scale of <paramref name="Scale"/> if that is given.</summary>
    public sealed record OfTraces(Gather Traces, string Title, Gather? Scale = null) : Figure;

    public sealed record Amplitudes(params (string Name, Gather Traces)[] Curves) : Figure;

    public sealed record Wavenumbers(Gather Traces) : Figure;

    public sealed record OfNearSurface(BreakModel Model) : Figure;

    public sealed record OfWell(Well Well, DepthVelocity Before, DepthVelocity After, Axis Z) : Figure;

    public sealed record Spectrum(PickedVelocity Picked, int Index) : Figure;

    public sealed record Picks(Refinement Refinement) : Figure;

    public sealed record Convergence(TomographyResult Tomography) : Figure;

    public sealed record Points(TomographyResult Tomography, Axis Z, Axis X) : Figure;
}
