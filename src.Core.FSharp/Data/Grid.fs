namespace Seismic.Core

open System
open System.Collections.Generic
open System.Collections.Immutable
open System.Runtime.InteropServices
open System.Text.Json.Serialization

/// Immutable samples on a regular grid of any rank. The first axis, time or depth, varies fastest; the last is x.
[<Sealed; AllowNullLiteral>]
type Grid private (axes: ImmutableArray<Axis>, quantity: Quantity, data: float32[]) =
    do
        Require.that (axes.Length > 0) "A grid needs at least one axis."
        if Grid.SizeOf axes <> data.Length then
            Require.fail $"The axes need {Grid.SizeOf axes} samples, not {data.Length}."

    /// A grid with a copy of the values.
    new(quantity: Quantity, axes: IEnumerable<Axis>, values: ReadOnlySpan<float32>) =
        Grid(ImmutableArray.CreateRange axes, quantity, values.ToArray())

    [<JsonConstructor>]
    private new(quantity: Quantity, axes: ImmutableArray<Axis>, bytes: byte[]) =
        Require.that (not axes.IsDefault && not (isNull bytes)) "A grid needs its axes and its bytes."
        Grid(axes, quantity, MemoryMarshal.Cast<byte, float32>(ReadOnlySpan bytes).ToArray())

    /// The number of samples on these axes. Raises, before anything is allocated, if they cannot be held.
    static member internal SizeOf(axes: IEnumerable<Axis>) : int =
        let size = axes |> Seq.fold (fun product axis -> product * float axis.Count) 1.0
        if size > float Array.MaxLength then
            let shape = axes |> Seq.map (fun axis -> string axis.Count) |> String.concat " by "
            Require.fail $"A grid of {shape} needs {size * 4e-9:G3} GB, above the limit of 8.5 GB. Use coarser ranges."
        int size

    /// Takes over an array that nothing else will change.
    static member internal Own(quantity: Quantity, axes: IEnumerable<Axis>, values: float32[]) : Grid =
        Grid(ImmutableArray.CreateRange axes, quantity, values)

    /// A section whose sample at each (vertical, x) is given by a function.
    static member Tabulate(quantity: Quantity, vertical: Axis, x: Axis, value: Func<float, float, float>) : Grid =
        let sample i = float32 (value.Invoke(vertical[i % vertical.Count], x[i / vertical.Count]))
        Grid.Own(quantity, [ vertical; x ], Array.init (Grid.SizeOf [ vertical; x ]) sample)

    /// What the samples measure.
    member _.Quantity: Quantity = quantity

    /// The axes, fastest first.
    member _.Axes: ImmutableArray<Axis> = axes

    /// The first axis.
    [<JsonIgnore>]
    member _.Vertical: Axis = axes[0]

    /// The last axis.
    [<JsonIgnore>]
    member _.X: Axis = axes[axes.Length - 1]

    /// All samples.
    [<JsonIgnore>]
    member _.Values: ReadOnlySpan<float32> = ReadOnlySpan data

    /// In JSON the samples are little-endian floats in base 64, which is exact and keeps NaN.
    [<JsonInclude>]
    member internal _.Bytes: byte[] = MemoryMarshal.AsBytes(ReadOnlySpan data).ToArray()

    member internal _.Data: float32[] = data

    /// The number of runs along the first axis.
    [<JsonIgnore>]
    member _.ColumnCount: int = data.Length / axes[0].Count

    /// One run along the first axis.
    member _.Column(index: int) : ReadOnlySpan<float32> = ReadOnlySpan(data, index * axes[0].Count, axes[0].Count)

    /// A sample, by its index along the first axis and its column.
    member this.Item
        with get (row: int, column: int): float32 = this.Column(column)[row]

    /// Linear interpolation in a section. Beyond an edge, the edge's value continues.
    member _.At(vertical: float, x: float) : float =
        Require.that (axes.Length = 2) "Only a grid of two axes can be interpolated."
        let struct (top, bottom, down) = axes[0].Bracket vertical
        let struct (left, right, across) = axes[1].Bracket x
        let inline along (start: int) = Double.Lerp(float data[start + top], float data[start + bottom], down)
        Double.Lerp(along (left * axes[0].Count), along (right * axes[0].Count), across)

    /// This section on other axes, by linear interpolation.
    member this.Resample(vertical: Axis, x: Axis) : Grid =
        if vertical = this.Vertical && x = this.X then
            this
        else
            Grid.Tabulate(quantity, vertical, x, fun down along -> this.At(down, along))

    /// The grid of one rank less at an index of the last axis, such as the gather at one x.
    member this.Slice(index: int) : Grid =
        let size = data.Length / this.X.Count
        Grid(axes.RemoveAt(axes.Length - 1), quantity, Array.sub data (index * size) size)
