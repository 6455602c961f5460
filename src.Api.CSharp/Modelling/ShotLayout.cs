using System.Collections.Immutable;

namespace Seismic.Api;

/// <summary>The stations of a synthetic survey over an earth from x = <c>first</c> to <c>last</c>.</summary>
internal sealed class ShotLayout
{
    private readonly double _first;
    private readonly double _last;
    private readonly bool _shotsGiven;

    /// <summary>Receivers half a dominant wavelength apart leave the CMPs unaliased.</summary>
    public ShotLayout(double first, double last, double bottom, double wavelength, Axis? shots, Axis? offsets)
    {
        (_first, _last, _shotsGiven) = (first, last, shots is not null);
        Spacing = offsets is { Count: > 1 } ? offsets.Step : Statistics.roundDown(wavelength / 2);
        var far = Spacing * Math.Ceiling(Math.Min(bottom, (last - first) / 2) / Spacing);
        Offsets = offsets ?? Axis.Range(Quantity.Offset, -far, far, Spacing);
        Shots = shots ?? Axis.Range(Quantity.Distance, first, last, 2 * Spacing);
        MemoryBudget.Require("A survey", 4, "Use fewer --shots or --offsets.", Offsets, Shots);
    }

    /// <summary>The distance between receivers.</summary>
    public double Spacing { get; }

    private Axis Shots { get; }

    private Axis Offsets { get; }

    /// <summary>Times that reach past an event of this zero-offset time and velocity at every offset.</summary>
    public Axis TimesFor(double latest, double velocity, double frequency)
    {
        var end = double.Hypot(latest, Math.Max(-Offsets.First, Offsets.Last) / velocity) + (3 / frequency);
        return Axis.Covering(Quantity.Time, 0, end, Statistics.roundDown(0.1 / frequency));
    }

    /// <summary>The traces that lie on the earth, provided that they fit in memory with these times.</summary>
    public ImmutableArray<TracePosition> Positions(Axis times, JobOptions options)
    {
        MemoryBudget.Require("A survey", 4, "Use fewer --shots or --offsets, or a shorter --t.", times, Offsets, Shots);
        bool Inside(double x) => x >= _first && x <= _last;
        ImmutableArray<TracePosition> positions =
        [
            .. from shot in Shots.Coordinates()
            from offset in Offsets.Coordinates()
            where Inside(shot) && Inside(shot + offset)
            select TracePosition.Between(shot, shot + offset),
        ];
        var extent = FormattableString.Invariant($"the earth, which runs from x = {_first:G6} to {_last:G6} m");
        Require.that(positions.Length > 0, $"Every source or receiver lies outside {extent}.");
        if (positions.Length < Shots.Count * Offsets.Count && _shotsGiven)
        {
            options.Warn(
                $"{(Shots.Count * Offsets.Count) - positions.Length} traces are left out, because their source or receiver lies outside {extent}."
            );
        }

        return positions;
    }
}
