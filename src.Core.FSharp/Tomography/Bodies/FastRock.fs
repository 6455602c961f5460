namespace Seismic.Core.Tomography

open Seismic.Core

/// Where a smooth model has smeared the top of a fast body: a reflector, across which its velocity rises.
[<NoEquality; NoComparison>]
type internal FastRock = {
    /// The reflector.
    Top: Tracked
    /// The x at which it shows best.
    Place: float
    /// The wavelength just above it.
    Wavelength: float
    /// The rise of ln v there, from a wavelength above it to one below.
    Rise: float
    /// The model's highest velocity below it, and the fall of ln v that follows.
    Fastest: float
    Fall: float
    /// The one-way times from the top to that peak, and to the end of that fall. The base lies between them.
    Earliest: float
    Latest: float
}

/// The rock of a line, as its smooth model shows it. `roof` is the depth at which it begins.
[<Sealed>]
type internal SmoothRock(period: float, roof: float -> float, model: Grid) =
    let step = model.Vertical.Step

    /// The velocity a wavelength above a point, but within the rock, and that depth.
    let above (z: float) (x: float) = max (z - period * model.At(z, x)) (roof x + 2.0 * step)

    /// Compaction and the beds of sediments raise ln v by less than this over two wavelengths.
    static member LeastRise: float = 0.2

    /// The rise of ln v across a point. It is 0 within half a wavelength of the top of the rock.
    member _.Rise(z: float, x: float) : float =
        let wavelength, upper = period * model.At(z, x), above z x
        if z - 0.5 * wavelength < upper then
            0.0
        else
            log (model.At(z + wavelength, x) / model.At(upper, x))

    /// What one column shows below a reflector.
    member this.Below(top: Tracked, x: float) : FastRock =
        let depth = top.DepthAt x
        let wavelength = period * model.At(above depth x, x)
        let velocities = [| for z in depth..step .. max depth model.Vertical.Last -> model.At(z, x) |]
        // A turn counts if nothing within a wavelength below it goes further.
        let turn (from: int) (way: float) =
            let ahead = max 1 (int (wavelength / step))
            seq { from .. velocities.Length - 1 }
            |> Seq.find (fun i -> velocities[i .. i + ahead] |> Array.forall (fun v -> way * v <= way * velocities[i]))
        let peak = turn 0 1.0
        let trough = turn peak -1.0
        let timeTo (last: int) = velocities[..last] |> Array.sumBy (fun v -> step / v)
        {
            Top = top
            Place = x
            Wavelength = wavelength
            Rise = this.Rise(depth, x)
            Fastest = velocities[peak]
            Fall = log (velocities[peak] / velocities[trough])
            Earliest = timeTo peak
            Latest = timeTo trough
        }

    /// The reflector whose strength, times a weight of its (depth, x), is largest. There is none if all weights are 0.
    member this.Find(reflectors: Reflectors, weight: float -> float -> float) : FastRock option =
        let z, x = reflectors.Image.Vertical, reflectors.Image.X
        let wavelength (point: ImagePoint) = period * model.At(z[point.Row], x[point.Column])
        let points = [|
            for column in Sweep.some 200 [| 0 .. x.Count - 1 |] do
                for row in 0 .. z.Count - 1 do
                    let own, point =
                        (if z[row] > roof x[column] then weight z[row] x[column] else 0.0),
                        { Row = row; Column = column }
                    if own > 0.0 then
                        point, own * reflectors.Strength(point, 0.5 * wavelength point)
        |]
        if points.Length = 0 then
            None
        else
            let best = fst (Array.maxBy snd points)
            let lobe = reflectors.LobeNear(best, 0.25 * wavelength best, None)
            Some(this.Below(reflectors.Track(lobe, wavelength best, fun down at -> down > roof at), x[best.Column]))
