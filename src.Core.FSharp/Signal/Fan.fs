namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Amplitude on (frequency, wavenumber), and the fan filter that parts waves there by their apparent velocity f/k (Embree,
/// Burg and Backus, 1963). Traces are put on a lattice of offsets, in which some may be missing.
[<RequireQualifiedAccess>]
module Fan =
    /// The response falls from 1 to 0 between slownesses that are this share below and above the fan's. A sharper edge
    /// would ring along the spread.
    let private edge = 0.25

    /// Fewer traces resolve no wavenumber.
    let private fewest = 8

    /// A lattice with more nodes than this for each trace is not that of a spread.
    let private sparsest = 16

    /// The nodes of a gather's traces, and the distance between nodes.
    type private Lattice = { Nodes: int[]; Spacing: float; Length: int }

    let private latticeOf (positions: seq<TracePosition>) : Lattice option =
        let offsets = [| for position in positions -> float position.Offset |]
        let gaps = Array.sort offsets |> Array.pairwise |> Array.map (fun (near, far) -> far - near)
        let extent = Array.sum gaps
        let spacing = gaps |> Array.filter (fun gap -> gap > Rounding.slack * extent) |> Statistics.median
        if offsets.Length >= fewest && extent / spacing < float (sparsest * offsets.Length) then
            let first = Array.min offsets
            let nodes = offsets |> Array.map (fun offset -> Rounding.nearest ((offset - first) / spacing))
            // The padding keeps what leaves one end of the spread from entering the other.
            Some {
                Nodes = nodes
                Spacing = spacing
                Length = PackFourier.Fitting(Array.max nodes + 4 * fewest)
            }
        else
            None

    /// Whether the traces of a gather allow a transform along its offsets.
    let internal suits (positions: seq<TracePosition>) : bool = (latticeOf positions).IsSome

    /// The transform in time for the frequencies up to `top`, and the coefficients of a gather in it.
    let private inTime (top: float) (gather: Gather) : TraceSpectra * float32[] =
        let time = gather.Time
        let spectra = SurveyBand.spectra (Job 1).Portable (time.Count + time.Count / 4) time.Step top 1
        spectra, spectra.Forward(gather.Data, time.Count, spectra.Analysis(0.0, fun _ -> Complex.One))

    /// Calls `visit` for each vector of frequencies, with the index of the first, their coefficients over the wavenumbers, and
    /// room for as many. Traces that share a node are averaged.
    let private alongLattice
        (lattice: Lattice)
        (stride: int, coefficients: float32[])
        (visit: int -> Packs -> Packs -> unit)
        : unit =
        let lanes, along = Vector<float32>.Count, PackFourier lattice.Length
        let values, spare = Lanes.allocate lanes (2 * lattice.Length), Lanes.allocate lanes (2 * lattice.Length)
        let sharing = lattice.Nodes |> Array.countBy id |> dict
        let shares = lattice.Nodes |> Array.map (fun node -> 1.0f / float32 sharing[node])
        for first in 0..lanes .. stride - 1 do
            values.Clear(2 * lattice.Length)
            for trace in 0 .. shares.Length - 1 do
                for part in 0..1 do
                    let at, own =
                        2 * lattice.Nodes[trace], Lanes.load coefficients ((2 * trace + part) * stride + first)
                    Lanes.put values at part ((Lanes.get values at part: Vector<float32>) + own * shares[trace])
            let struct (found, other) = along.Transform(values, spare, 1, false)
            visit first found other

    /// A shot without the waves that cross its spread, either way, more slowly than `velocity`. Where a wave is aliased it
    /// may pass for a faster one. A shot of under eight traces, or whose offsets lie on no lattice, is left as it is.
    let reject (velocity: float<m / s>) (shot: Gather) : Gather =
        Require.positive "velocity of the fan" velocity
        match latticeOf shot.Positions with
        | None -> shot
        | Some lattice ->
            let length, count, along = lattice.Length, shot.Time.Count, PackFourier lattice.Length
            let perNode = float velocity / (float length * lattice.Spacing)
            let spectra, coefficients = inTime (0.5 * float length * perNode / (1.0 - edge)) shot
            let keepSlow (first: int) (found: Packs) (other: Packs) =
                let ramp = Lanes.all (float32 (0.5 * perNode / edge)) / Lanes.load spectra.Frequencies first
                for j in 0 .. length - 1 do
                    let share =
                        Lanes.unitClamp (ramp * float32 (min j (length - j)) + Lanes.all (float32 (0.5 - 0.5 / edge)))
                    for part in 0..1 do
                        Lanes.put
                            found
                            (2 * j)
                            part
                            ((Lanes.get found (2 * j) part: Vector<float32>) * share / float32 length)
                let struct (slow, _) = along.Transform(found, other, 1, true)
                for trace in 0 .. shot.Count - 1 do
                    for part in 0..1 do
                        Lanes.store
                            coefficients
                            ((2 * trace + part) * spectra.Stride + first)
                            (Lanes.get slow (2 * lattice.Nodes[trace]) part)
            alongLattice lattice (spectra.Stride, coefficients) keepSlow
            let result = spectra.Inverse(coefficients, spectra.Synthesis 0.0, count)
            for i in 0 .. result.Length - 1 do
                result[i] <- if shot.Data[i] = 0.0f then 0.0f else shot.Data[i] - result[i]
            Gather.Own(shot.Time, shot.Positions, result)

    /// The amplitude of a gather on (frequency, wavenumber), with the wavenumber in cycles to a metre of offset. It is
    /// positive for a wave that comes later as the offset grows. Every trace counts equally, or the nearest would smear it.
    let spectrum (gather: Gather) : Grid =
        let balance (_: int) (trace: float32[]) =
            let size = Statistics.rms (Array.map float trace)
            trace |> Array.iteri (fun i value -> trace[i] <- if size > 0.0 then float32 (float value / size) else 0.0f)
        match latticeOf gather.Positions with
        | None -> Require.fail $"An f-k spectrum needs {fewest} or more traces whose offsets differ in even steps."
        | Some lattice ->
            let spectra, coefficients = inTime infinity (gather.MapTraces balance)
            let side, rows = lattice.Length / 2, spectra.Count
            let amplitudes = Array.zeroCreate<float32>(rows * (2 * side + 1))
            let copy (first: int) (found: Packs) (_: Packs) =
                for column in 0 .. 2 * side do
                    let j = (lattice.Length + side - column) % lattice.Length
                    for lane in 0 .. min found.Width (rows - first) - 1 do
                        amplitudes[column * rows + first + lane] <-
                            Single.Hypot((found.Lanes(2 * j))[lane], (found.Lanes(2 * j + 1))[lane])
            alongLattice lattice (spectra.Stride, coefficients) copy
            let step = 1.0 / (float lattice.Length * lattice.Spacing)
            let axes = [
                Axis(Quantity.Frequency, spectra.Frequency 0, spectra.Frequency 0, rows)
                Axis(Quantity.Wavenumber, -step * float side, step, 2 * side + 1)
            ]
            Grid.Own(Quantity.Amplitude, axes, amplitudes)
