namespace Seismic.Core.Conversion

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The low-pass filter that keeps a march stable.
[<Struct>]
type internal LowPass = {
    /// The wavenumber that passes by about half, 1/m.
    Wavenumber: float
    /// Whether the field is mirrored at the ends, which suits noisy input, or continued as a polynomial.
    Mirrored: bool
} with

    member this.Degree: int = if this.Mirrored then 9 else 5

    /// The width of the local fit.
    member this.Width: float = sqrt (float this.Degree + 0.4) / this.Wavenumber

/// Marches the equations of a wavefront from time zero to the end of a velocity. What passes the filter is smooth, so
/// the march takes few steps on few rays, and only its result is carried to every sample.
[<Sealed>]
type internal SpreadingMarch(job: Job, dix: Grid, equations: Surface -> PlaneMap -> FrontEquations) =
    static let steps = 64

    /// The spacing of the marched rays times the cut-off wavenumber: ten rays to a wavelength.
    static let latticePhase = 0.65

    /// Detail in ln f that the filter removes, and that lasts at this size, is focusing that the march has missed.
    static let mostDetail = 0.2

    /// A march has run away when ln Q passes this.
    static let runaway = 4.0

    let time, surface = dix.Vertical, Surface.Of dix

    /// ln f at the ends and the middle of every step.
    let logDix =
        let halves = Axis(Quantity.Time, 0.0, time.Last / float (2 * steps), 2 * steps + 1)
        let stencils = LocalFit.stencils time halves (0.8 * max time.Step halves.Step) 3 0
        let planes = Array.init halves.Count (fun _ -> Array.zeroCreate<float> surface.Count)
        job.Silent.ForWith(
            surface.Count,
            (fun () -> Array.zeroCreate<float> time.Count),
            fun logs ray ->
                for row in 0 .. time.Count - 1 do
                    logs[row] <- log (float dix.Data[ray * time.Count + row])
                for k in 0 .. halves.Count - 1 do
                    planes[k][ray] <- LocalFit.sum stencils[k] logs 0
        )
        planes

    /// `target = origin + step rate`.
    static let advance (target: float[][]) (origin: float[][]) (step: float) (rate: float[][]) =
        let lanes = Vector<float>.Count
        for field in 0 .. target.Length - 1 do
            let into, from, by = target[field], origin[field], rate[field]
            for block in 0 .. into.Length / lanes - 1 do
                let i = block * lanes
                (Vector<float>(from, i) + Vector<float>(step) * Vector<float>(by, i)).CopyTo(into, i)
            for i in into.Length / lanes * lanes .. into.Length - 1 do
                into[i] <- from[i] + step * by[i]

    /// The number of wavefronts in a march that reaches the end.
    static member Fronts: int = steps + 1

    /// The rays on which a march with this filter runs.
    member _.Lattice(filter: LowPass) : Surface =
        let thinned (axis: Axis) =
            let cells = max 16 (int (ceil ((axis.Last - axis.First) * filter.Wavenumber / latticePhase)))
            if cells >= axis.Count - 1 then
                axis
            else
                Axis(axis.Quantity, axis.First, (axis.Last - axis.First) / float cells, cells + 1)
        Surface((if surface.IsVolume then thinned surface.Y else null), thinned surface.X)

    member private this.Smoother(filter: LowPass) : PlaneMap =
        let lattice = this.Lattice filter
        let smoothing (axis: Axis) =
            let width = max filter.Width (1.3 * axis.Step)
            if filter.Mirrored then
                LocalFit.mirrored axis (min width (10.0 * axis.Step * float axis.Count)) filter.Degree
            else
                LocalFit.stencils axis axis width filter.Degree 0
        PlaneMap(lattice, smoothing lattice.Y, smoothing lattice.X)

    /// Where the detail that the filter removes from f first averages 20% over a quarter of the record. A dipping layer
    /// passes sooner than that. What lasts is focusing that the march cannot follow, and would pass for velocity.
    member this.Unresolved(filter: LowPass) : Failure =
        let lattice, window = this.Lattice filter, steps / 2
        let thin, spread = PlaneMap.Resampling(surface, lattice), PlaneMap.Resampling(lattice, surface)
        // The trend is kept out of the filter, whose mirrored ends would take a gradient for detail.
        let line (axis: Axis) = LocalFit.stencils axis axis (max (2.0 * filter.Width) axis.Step) 1 0
        let trend, smoother = PlaneMap(lattice, line lattice.Y, line lattice.X), this.Smoother filter
        let inspect (first: int) =
            let sum = Array.reduce (fun a b -> Vectors.add a 1.0 b) logDix[first .. first + window - 1]
            let thinned = thin.Apply sum
            let broad = trend.Apply thinned
            let passed = Vectors.add broad 1.0 (smoother.Apply(Vectors.add thinned -1.0 broad))
            let detail = Vectors.add sum -1.0 (spread.Apply passed)
            let ray = Seq.init detail.Length id |> Seq.maxBy (fun i -> abs detail[i])
            let row = (first + window / 2) * (time.Count - 1) / (2 * steps)
            if abs detail[ray] > mostDetail * float window then
                Some { Row = row; Ray = ray; Reason = ConversionStop.Unresolved }
            else
                None
        seq { 1..8 .. logDix.Length - window } |> Seq.tryPick inspect |> Option.defaultValue Failure.none

    /// The wavefronts, by fourth-order Runge–Kutta steps. They end early if the spreading runs away.
    member this.Run(filter: LowPass) : seq<FrontShape> =
        let lattice = this.Lattice filter
        let front = equations lattice (this.Smoother filter)
        let thin, step = PlaneMap.Resampling(surface, lattice), 0.5 * time.Last / float steps
        let copy () = Array.map Array.copy front.Start
        let state, next, trial, rate = copy (), copy (), copy (), copy ()
        let early, middle, late = thin.Apply logDix[0], thin.Apply logDix[0], thin.Apply logDix[0]
        let move (k: int) =
            job.Silent.Report 0.0
            if k > 0 then
                late.CopyTo(early, 0)
                thin.Apply(logDix[2 * k - 1], middle)
                thin.Apply(logDix[2 * k], late)
                front.Rate early state rate
                advance next state (step / 6.0) rate
                for plane, reach, share in [ middle, 0.5, 3.0; middle, 0.5, 3.0; late, 1.0, 6.0 ] do
                    advance trial state (reach * step) rate
                    front.Rate plane trial rate
                    advance (if reach = 1.0 then state else next) next (step / share) rate
            front.Shape state
        Seq.init (steps + 1) move
        |> Seq.takeWhile (fun shape -> shape.LogFactor |> Array.forall (fun w -> abs w < runaway))

    /// The rays of every trace, with the first sample that the march did not reach.
    member this.Rays(job: Job, filter: LowPass) : RayTable * Failure =
        let fronts, table = Seq.toArray (this.Run filter), RayTable(time, surface)
        let spread (field: FrontShape -> float[]) =
            let map = PlaneMap.Resampling(this.Lattice filter, surface)
            Array.init (steps + 1) (fun k -> map.Apply(field fronts[min k (fronts.Length - 1)]))
        let fields =
            job.Silent.Init(4, fun i -> spread [| _.LogFactor; _.LogSpreading; _.DirectionX; _.DirectionY |].[i])
        let trace (ray: int) =
            let own = fields |> Array.map (Array.map (fun plane -> plane[ray]))
            let mutable shift, before = Vector3D(), Vector3D()
            for row in 0 .. time.Count - 1 do
                let position = float steps * float row / float (time.Count - 1)
                let k = Math.Clamp(int position, 1, steps - 2)
                let inline at (run: float[]) =
                    Interpolation.cubicBetween run[k - 1] run[k] run[k + 1] run[k + 2] (position - float k)
                let v, x, y = float dix.Data[ray * time.Count + row] * exp (at own[0]), at own[2], at own[3]
                let motion = v * Vector3D(x, y, sqrt (max 0.0 (1.0 - x * x - y * y)))
                if row > 0 then shift <- shift + 0.25 * time.Step * (before + motion)
                before <- motion
                table.Set(row, ray, shift, v, exp (at own[1]))
        job.For(surface.Count, trace)
        if fronts.Length > steps then
            table, Failure.none
        else
            let last = fields[0][fronts.Length - 1]
            let ray = Seq.init last.Length id |> Seq.maxBy (fun i -> abs last[i])
            let row = (fronts.Length - 2) * (time.Count - 1) / steps
            table, { Row = row; Ray = ray; Reason = ConversionStop.Unstable }
