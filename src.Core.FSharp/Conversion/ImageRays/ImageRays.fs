namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// Why image rays were followed no further.
type ConversionStop =
    /// They reached the last time that was needed.
    | Finished = 0
    /// Neighbouring rays met, so that time and depth no longer correspond one to one.
    | RaysCrossed = 1
    /// A ray came within 10° of the horizontal.
    | RaysTurned = 2
    /// The result came to depend on the regularisation more than on the data, or left the possible velocities.
    | Unstable = 3
    /// No medium has the velocities that were given for the different azimuths.
    | AzimuthsDisagree = 4
    /// The velocity in time has strong lateral detail that is too fine to be told apart from the focusing of the rays.
    | Unresolved = 5

/// The first time sample that cannot be trusted, with the ray on which that shows and the reason.
[<Struct; NoComparison; NoEquality>]
type internal Failure = { Row: int; Ray: int; Reason: ConversionStop }

[<RequireQualifiedAccess>]
module internal Failure =
    let none: Failure = { Row = Int32.MaxValue; Ray = 0; Reason = ConversionStop.Finished }

    let earlier (a: Failure) (b: Failure) : Failure = if b.Row < a.Row then b else a

/// Image rays while a method fills them in: a run of samples from time zero for each surface position.
[<Sealed>]
type internal RayTable(time: Axis, surface: Surface) =
    /// A ray that is closer to the horizontal, 80° from the vertical, no longer gives a usable depth.
    static let leastCosine = 0.174

    let field () = Pages.zeros (Grid.SizeOf(surface.Below time))
    let shiftX, depth, velocity, spreading = field (), field (), field (), field ()
    let shiftY = if surface.IsVolume then field () else [||]

    member _.Time: Axis = time
    member _.Surface: Surface = surface
    member _.Depth: float32[] = depth
    member _.Velocity: float32[] = velocity
    member _.Spreading: float32[] = spreading

    /// A ray's displacement from its start, which float32 holds well whatever the map coordinates.
    member _.Shift(row: int, ray: int) : Vector3D =
        let at = ray * time.Count + row
        Vector3D(float shiftX[at], (if shiftY.Length = 0 then 0.0 else float shiftY[at]), float depth[at])

    member _.Set(row: int, ray: int, shift: Vector3D, v: float, q: float) : unit =
        let at = ray * time.Count + row
        shiftX[at] <- float32 shift.X
        if shiftY.Length > 0 then shiftY[at] <- float32 shift.Y
        depth[at] <- float32 shift.Z
        velocity[at] <- float32 v
        spreading[at] <- float32 q

    /// The vector to the next ray, `stride` columns on, per unit of surface distance.
    member private this.Tangent(row: int, ray: int, stride: int, axis: Axis, direction: Vector3D) : Vector3D =
        if ray / stride % axis.Count = axis.Count - 1 then
            direction
        else
            direction + (1.0 / axis.Step) * (this.Shift(row, ray + stride) - this.Shift(row, ray))

    member private this.Verdict(row: int, ray: int, limit: float32) : ConversionStop =
        let at = ray * time.Count + row
        let step = this.Shift(row, ray) - this.Shift(row - 1, ray)
        let alongX = this.Tangent(row, ray, surface.Y.Count, surface.X, Vector3D(1.0, 0.0, 0.0))
        let alongY = this.Tangent(row, ray, 1, surface.Y, Vector3D(0.0, 1.0, 0.0))
        if spreading[at] < 1.0f / limit || alongX.Cross(alongY).Dot step < 0.0 then
            ConversionStop.RaysCrossed
        elif not (step.IsFinite && spreading[at] <= limit && VelocityLimits.possible (float velocity[at])) then
            ConversionStop.Unstable
        elif step.Z <= leastCosine * step.Length then
            ConversionStop.RaysTurned
        else
            ConversionStop.Finished

    /// The first failure that the rays themselves show, or else the one that the method found. A ray tube may widen or
    /// narrow by the factor `most` in a section, and its area by the power 1.5 of that in a volume.
    member this.Inspect(job: Job, most: float, known: Failure) : Failure =
        let limit = float32 (if surface.IsVolume then most ** 1.5 else most)
        let scan (ray: int) =
            let rows = min time.Count known.Row
            let mutable row = 1
            while row < rows && this.Verdict(row, ray, limit) = ConversionStop.Finished do
                row <- row + 1
            if row < rows then
                { Row = row; Ray = ray; Reason = this.Verdict(row, ray, limit) }
            else
                Failure.none
        let first = job.Silent.Init(surface.Count, scan) |> Array.fold Failure.earlier known
        if first.Row < time.Count then { first with Row = max 1 first.Row } else Failure.none

/// What a method of conversion to depth finds.
[<NoComparison; NoEquality>]
type internal Traced = {
    Table: RayTable
    Failure: Failure
    /// The cut-off wavelength, or zero if the method has none.
    Cutoff: float
    /// The relative error of the velocity along the rays, if the method can tell it.
    Doubt: Grid option
}

[<RequireQualifiedAccess>]
module internal Traced =
    /// The sizes of values on wavefronts that are a two-way `step` apart, as a grid.
    let doubt (step: float) (surface: Surface) (fronts: float[][]) : Grid =
        let count = fronts.Length
        Grid.Own(
            Quantity.Amplitude,
            surface.Below(Axis(Quantity.Time, 0.0, step, count)),
            Array.init (count * surface.Count) (fun k -> float32 (abs (fronts[k % count][k / count])))
        )

/// An estimate of the relative error of a velocity in depth, where its rays arrive. It is no bound.
type ConversionError = {
    /// The root mean square.
    Rms: float
    /// The largest.
    Largest: float
    /// Where it is largest.
    Point: Vector3D
}

/// The rays that leave the surface vertically, one from each trace, as far as they can be trusted. The points of all
/// rays at one time form an image wavefront.
[<Sealed>]
type ImageRays internal (table: RayTable, failure: Failure, error: ConversionError) =
    let time = Axis(Quantity.Time, 0.0, table.Time.Step, min failure.Row table.Time.Count)

    internal new(table: RayTable, failure: Failure) =
        ImageRays(table, failure, { Rms = 0.0; Largest = 0.0; Point = Vector3D() })

    member internal _.Table: RayTable = table
    member internal _.Failure: Failure = failure

    /// The two-way times at which the rays are valid.
    member _.Time: Axis = time

    /// The number of rays, in the order of the columns of the grid in time.
    member _.Count: int = table.Surface.Count

    /// Why the rays end.
    member _.Stop: ConversionStop = failure.Reason

    /// How wrong a conversion to depth is likely to be, if its input was made along image rays. It is zero for a
    /// conversion to time.
    member _.EstimatedError: ConversionError = error

    /// A point of a ray.
    member _.Position(sample: int, ray: int) : Vector3D =
        if uint32 sample >= uint32 time.Count || uint32 ray >= uint32 table.Surface.Count then
            Require.fail $"There are {table.Surface.Count} rays of {time.Count} samples."
        table.Surface.Position ray + table.Shift(sample, ray)

    /// The last valid point of the ray that failed first. It has no meaning if the rays finished.
    member this.StopPoint: Vector3D = this.Position(time.Count - 1, failure.Ray)

    /// The depth that every ray reaches: the shallowest point of the last valid wavefront.
    member this.ValidDepth: float<m> =
        Seq.min (Seq.init this.Count (fun ray -> table.Shift(time.Count - 1, ray).Z)) * 1.0<m>
