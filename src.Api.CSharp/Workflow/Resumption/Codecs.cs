using System.Runtime.InteropServices;
using Microsoft.FSharp.Core;
using Seismic.Core.Conversion;
using Seismic.Core.Migration;
using Seismic.Core.Stacking;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>How one type is written to the file of a stage, and read back in the same order.</summary>
internal sealed record Codec<T>(Action<BinaryWriter, T> Write, Func<BinaryReader, T> Read)
{
    /// <summary>The codec of a list of these.</summary>
    public Codec<IReadOnlyList<T>> Many() =>
        new(
            (writer, items) =>
            {
                writer.Write(items.Count);
                items.ToList().ForEach(item => Write(writer, item));
            },
            reader => [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => Read(reader))]
        );
}

/// <summary>The results of stages as bytes. Only the build that wrote a stage reads it, so this is no format.</summary>
internal static class Codecs
{
    private static readonly Codec<Axis> Axis = new(
        (writer, axis) => Put<double>(writer, [(int)axis.Quantity, axis.First, axis.Step, axis.Count]),
        reader =>
            Get<double>(reader) is [var quantity, var first, var step, var count]
                ? new((Quantity)(int)quantity, first, step, (int)count)
                : throw new InvalidDataException()
    );

    private static readonly Codec<Grid> Grid = new(
        (writer, grid) =>
        {
            writer.Write((int)grid.Quantity);
            Axis.Many().Write(writer, grid.Axes);
            Put(writer, grid.Values);
        },
        reader => Core.Grid.Own((Quantity)reader.ReadInt32(), Axis.Many().Read(reader), Get<float>(reader))
    );

    private static readonly Codec<PickedVelocity> Picked = new(
        (writer, picked) =>
        {
            Grid.Write(writer, picked.Velocity.Grid);
            Grid.Write(writer, picked.Interval.Velocity.Grid);
            writer.Write(picked.Interval.TimeLength);
            writer.Write(picked.Interval.LateralLength);
            writer.Write(picked.Interval.Strengthened);
            Put(writer, picked.Picks.AsSpan());
            Grid.Write(writer, picked.Spectra);
        },
        reader =>
            new(
                new(Grid.Read(reader)),
                new DixResult(new(Grid.Read(reader)), reader.ReadDouble(), reader.ReadDouble(), reader.ReadBoolean()),
                [.. Get<VelocityPick>(reader)],
                Grid.Read(reader)
            )
    );

    private static readonly Codec<Converted> Converted = new(
        (writer, converted) =>
        {
            Grid.Write(writer, converted.Velocity.Grid);
            writer.Write(converted.AlongRays);
        },
        reader => new(new(Grid.Read(reader)), reader.ReadBoolean())
    );

    private static readonly Codec<MigratedImage> Migrated = new(
        (writer, migrated) =>
            Grid.Many()
                .Write(writer, migrated.Gathers is { } gathers ? [migrated.Image, gathers.Value] : [migrated.Image]),
        reader =>
        {
            var grids = Grid.Many().Read(reader);
            return new(grids[0], grids.ElementAtOrDefault(1).ToOption());
        }
    );

    private static readonly Codec<Spline> Spline = new(
        (writer, spline) =>
        {
            writer.Write(spline.Degree);
            Axis.Many().Write(writer, spline.Knots);
            Put(writer, spline.Coefficients);
        },
        reader => new(reader.ReadInt32(), Axis.Many().Read(reader), Get<double>(reader))
    );

    private static readonly Codec<Perturbation> Perturbation = new(
        (writer, error) =>
        {
            Spline.Write(writer, error.Change);
            Put<double>(writer, error.Delays);
        },
        reader => new(Spline.Read(reader), Get<double>(reader))
    );

    private static readonly Codec<Core.Tomography.CrossCheck> CrossCheck = new(
        (writer, check) =>
        {
            Spline.Write(writer, check.Difference);
            writer.Write(check.LeftOut);
        },
        reader => new(Spline.Read(reader), reader.ReadDouble())
    );

    private static readonly Codec<Misfit> Misfit = new(
        (writer, misfit) =>
        {
            writer.Write(misfit.Name);
            writer.Write(misfit.Unit);
            writer.Write(misfit.Value);
        },
        reader => new(reader.ReadString(), reader.ReadString(), reader.ReadDouble())
    );

    private static readonly Codec<TomographyIteration> Iteration = new(
        (writer, step) =>
        {
            writer.Write(step.Iteration);
            writer.Write(step.Level);
            Spline.Write(writer, step.Model.Spline);
            Misfit.Many().Write(writer, step.Misfits);
            writer.Write(step.Scatter);
            writer.Write(step.Used);
        },
        reader =>
            new(
                reader.ReadInt32(),
                reader.ReadInt32(),
                new(Spline.Read(reader), SplineVariable.LogVelocity),
                [.. Misfit.Many().Read(reader)],
                reader.ReadDouble(),
                reader.ReadInt32()
            )
    );

    private static readonly Codec<WaterLayer> Water = new(
        (writer, sea) =>
        {
            writer.Write(sea.Velocity);
            Axis.Write(writer, sea.X);
            Put<double>(writer, [.. sea.X.Coordinates().Select(sea.DepthAt)]);
        },
        reader => new(reader.ReadDouble(), Axis.Read(reader), Get<double>(reader))
    );

    private static readonly Codec<Anisotropy> Anisotropy = new(
        (writer, medium) => Grid.Many().Write(writer, [medium.Epsilon, medium.Delta]),
        reader =>
            Grid.Many().Read(reader) is [var epsilon, var delta]
                ? new(epsilon, delta)
                : throw new InvalidDataException()
    );

    private static readonly Codec<Contour> Contour = new(
        (writer, contour) =>
        {
            Axis.Write(writer, contour.Knots);
            Put<double>(writer, contour.Coefficients);
        },
        reader => new(Axis.Read(reader), Get<double>(reader))
    );

    private static readonly Codec<Body> Body = new(
        (writer, body) =>
        {
            Contour.Write(writer, body.Top);
            Contour.Write(writer, body.Base);
            writer.Write((int)body.Filling);
            writer.Write(body.Level);
            writer.Write(body.Doubt);
            Put<Anchor>(writer, body.Anchors);
        },
        reader =>
            new(
                Contour.Read(reader),
                Contour.Read(reader),
                (Filling)reader.ReadInt32(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                Get<Anchor>(reader)
            )
    );

    private static readonly Codec<Refined> Refined = new(
        (writer, refinement) =>
        {
            var tomography = refinement.Tomography;
            Iteration.Many().Write(writer, tomography.History);
            writer.Write((int)tomography.Stop);
            Put(writer, tomography.Points.AsSpan());
            Spline.Write(writer, tomography.Density);
            Water.Many().Write(writer, tomography.Water is { } sea ? [sea.Value] : []);
            Anisotropy.Many().Write(writer, tomography.Anisotropy is { } medium ? [medium] : []);
            Body.Many().Write(writer, tomography.Bodies);
            writer.Write(tomography.Worth);
            Perturbation.Many().Write(writer, tomography.Changes);
            CrossCheck.Many().Write(writer, refinement.Check is { } check ? [check.Value] : []);
            Put<SlopePick>(writer, refinement.Slopes);
            Put<NipPick>(writer, refinement.NipWaves);
        },
        reader =>
            new(
                new TomographyResult(
                    [.. Iteration.Many().Read(reader)],
                    (TomographyStop)reader.ReadInt32(),
                    [.. Get<ScatteringPoint>(reader)],
                    Spline.Read(reader),
                    Water.Many().Read(reader).SingleOrDefault().ToOption(),
                    Anisotropy.Many().Read(reader).SingleOrDefault()!,
                    [.. Body.Many().Read(reader)],
                    reader.ReadDouble(),
                    new([.. Perturbation.Many().Read(reader)])
                ),
                CrossCheck.Many().Read(reader).SingleOrDefault().ToOption(),
                Get<SlopePick>(reader),
                Get<NipPick>(reader)
            )
    );

    private static readonly Codec<BodyTrial> BodyTrial = new(
        (writer, trial) =>
        {
            Refined.Write(writer, trial.Found);
            writer.Write(trial.Odds);
        },
        reader => new(Refined.Read(reader), reader.ReadDouble())
    );

    private static readonly Codec<WaveformState> Waveform = new(
        (writer, state) =>
        {
            Grid.Write(writer, state.Velocity.Grid);
            Put(writer, state.Outcomes.AsSpan());
        },
        reader => new(new(Grid.Read(reader)), [.. Get<WaveformOutcome>(reader)])
    );

    private static readonly Codec<Core.Tomography.VolumeErrors> Errors = new(
        (writer, errors) =>
        {
            Grid.Write(writer, errors.Variance);
            Grid.Write(writer, errors.Apart);
            writer.Write(errors.LeftOut);
        },
        reader => new(Grid.Read(reader), Grid.Read(reader), reader.ReadDouble())
    );

    private static readonly Codec<VolumePass> Pass = new(
        (writer, pass) =>
        {
            Spline.Write(writer, pass.Model);
            Grid.Write(writer, pass.Gathers);
            writer.Write(pass.Picks);
            writer.Write(pass.Fitted);
            writer.Write(pass.Misfit);
            Errors.Many().Write(writer, pass.Errors is { } errors ? [errors.Value] : []);
        },
        reader =>
            new(
                Spline.Read(reader),
                Grid.Read(reader),
                reader.ReadInt32(),
                reader.ReadDouble(),
                reader.ReadDouble(),
                Errors.Many().Read(reader).SingleOrDefault().ToOption()
            )
    );

    private static readonly object[] OfStages =
    [
        new Codec<FSharpOption<PickedVelocity>>(
            (writer, picked) => Picked.Write(writer, picked.Value),
            r => Picked.Read(r)
        ),
        new Codec<bool>((writer, value) => writer.Write(value), reader => reader.ReadBoolean()),
        Converted,
        Migrated,
        Attempt(Refined),
        Attempt(BodyTrial),
        Attempt(Pass),
        new Codec<FSharpOption<PickedVolume>>(
            (writer, picked) =>
            {
                Grid.Write(writer, picked.Value.Dix);
                writer.Write(picked.Value.Scatter);
                writer.Write(picked.Value.Picked);
            },
            reader => new PickedVolume(Grid.Read(reader), reader.ReadDouble(), reader.ReadDouble())
        ),
        Waveform,
    ];

    /// <summary>The codec of what some stage gives.</summary>
    public static Codec<T> Of<T>() => OfStages.OfType<Codec<T>>().Single();

    /// <summary>The codec of a result, or of what prevented it.</summary>
    private static Codec<FSharpResult<T, string>> Attempt<T>(Codec<T> result) =>
        new(
            (writer, attempt) =>
            {
                writer.Write(attempt.IsOk ? string.Empty : attempt.ErrorValue);
                result.Many().Write(writer, attempt.IsOk ? [attempt.ResultValue] : []);
            },
            reader =>
                (reader.ReadString(), result.Many().Read(reader)) switch
                {
                    (_, [var found]) => FSharpResult<T, string>.NewOk(found),
                    var (obstacle, _) => FSharpResult<T, string>.NewError(obstacle),
                }
        );

    /// <summary>Writes values that are plain numbers as they lie in memory.</summary>
    private static void Put<T>(BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    private static T[] Get<T>(BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
