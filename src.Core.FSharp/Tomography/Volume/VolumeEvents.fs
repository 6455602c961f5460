namespace Seismic.Core.Tomography

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Picks dip and residual moveout in the migrated gathers of a volume, and demigrates them (Guillaume et al., 2008).
[<RequireQualifiedAccess>]
module internal VolumeEvents =
    /// A site stacks so many columns to each side.
    [<Literal>]
    let Reach = 2

    /// Dips are tried up to this tilt along x and along y, in so many steps to each side.
    let private steepest, private tilts = 0.75, 10

    /// The near and the far part of a sector each have at least so many classes.
    let private leastClasses = 3

    /// The classes around a site are those within so many wavelengths, which is about a Fresnel zone.
    let private zone = 2.0

    /// A class that covers less than this share of that ground is cut off there.
    let private whole = 0.8

    /// The gathers of a tile on (depth, class, y, x), and a site in them.
    [<NoEquality; NoComparison>]
    type private Site = {
        Gathers: Grid
        I: int
        J: int
        Classes: LocalClass[]
        Wavelengths: float[]
    } with

        member site.Trace(own: LocalClass, di: int, dj: int) : ReadOnlySpan<float32> =
            let column = (site.I + di) * site.Gathers.Axes[2].Count + site.J + dj
            site.Gathers.Column(column * site.Gathers.Axes[1].Count + own.Class)

    let private weight (step: int) : float = float (Reach + 1 - abs step)

    /// The tilt at each depth along which the columns in a row through the site hold most energy, class by class.
    let private tiltsAlong (site: Site) (di: int, dj: int) (spacing: float) : float[] =
        let z = site.Gathers.Vertical
        let energy (index: int) =
            let shift = steepest * (float index / float tilts - 1.0) * spacing / z.Step
            let sums = Array.zeroCreate<float> z.Count
            for own in site.Classes do
                let stack = Array.zeroCreate<float> z.Count
                for k in -Reach .. Reach do
                    Interpolation.addCubics (site.Trace(own, k * di, k * dj)) (float k * shift) 1.0 stack
                for i in 0 .. z.Count - 1 do
                    sums[i] <- sums[i] + stack[i] * stack[i]
            GatherEvents.windowed 1.0 site.Wavelengths sums
        Array.init (2 * tilts + 1) energy
        |> Array.transpose
        |> Array.map (fun scores -> steepest * (Interpolation.summit scores / float tilts - 1.0))

    /// The site's columns stacked along the dips, on (depth, class).
    let private steered (site: Site) (alongX: float[]) (alongY: float[]) : float32[] =
        let z, y, x = site.Gathers.Vertical, site.Gathers.Axes[2], site.Gathers.X
        let panel = Array.zeroCreate<float32>(z.Count * site.Classes.Length)
        for k, own in Array.indexed site.Classes do
            for di in -Reach .. Reach do
                for dj in -Reach .. Reach do
                    let trace = site.Trace(own, di, dj)
                    let share = weight di * weight dj
                    for i in 0 .. z.Count - 1 do
                        let shift = (alongX[i] * float di * x.Step + alongY[i] * float dj * y.Step) / z.Step
                        let at = k * z.Count + i
                        panel[at] <- panel[at] + float32 (share * Interpolation.cubic trace (float i + shift))
        panel

    /// The pick of a line of moveout, at the two offsets that lie a deviation to each side of its mean.
    let private ofLine (rays: PickRays) (place: Vector3D) (tilt: Vector3D) (moment: Complex) (line: MoveoutLine) =
        let direction = Vector3D(cos (0.5 * moment.Phase), sin (0.5 * moment.Phase), 0.0)
        let spread = min line.Spread (0.95 * line.Square)
        let point (side: float) = place + Vector3D(0.0, 0.0, line.Depth + side * spread * line.Slope)
        let half (side: float) = sqrt (line.Square + side * spread) * direction
        rays.Demigrate(point -1.0, half -1.0, point 1.0, half 1.0, tilt, 2.0 * spread * line.SlopeError)

    /// The picks under the column (i, j) of gathers on (depth, class, y, x) that were migrated in a model. It must have its
    /// neighbours.
    let atColumn
        (period: float)
        (model: LogVolume)
        (ranks: RankClasses)
        (gathers: Grid)
        (i: int, j: int)
        : VolumePick[] =
        let z, y, x = gathers.Vertical, gathers.Axes[2], gathers.X
        let place = Vector3D(x[i], y[j], 0.0)
        let speeds = z.Coordinates() |> Array.map (fun depth -> model.Velocity(place + Vector3D(0.0, 0.0, depth)))
        let site = {
            Gathers = gathers
            I = i
            J = j
            Classes =
                ranks.Around(place, zone * period * Array.min speeds) |> Array.filter (fun own -> own.Covered >= whole)
            Wavelengths = Vectors.scale (0.5 * period / z.Step) speeds
        }
        if site.Classes.Length < GatherEvents.fewest then
            [||]
        else
            let alongX, alongY = tiltsAlong site (1, 0) x.Step, tiltsAlong site (0, 1) y.Step
            let panel, rays = steered site alongX alongY, PickRays model
            let gather = {
                Z = z
                Halves = site.Classes |> Array.map _.Half
                PanelAt = fun _ -> panel
                Wavelengths = site.Wavelengths
            }
            [|
                for event in GatherEvents.find gather z.First do
                    let tilt = Vector3D(alongX[event.Row], alongY[event.Row], 0.0)
                    for _, sector in event.Offsets |> Array.groupBy (fun own -> site.Classes[own.Class].Sector) do
                        if sector.Length > 1 && max (abs tilt.X) (abs tilt.Y) < steepest then
                            for line, members in GatherEvents.lines leastClasses sector do
                                let moment =
                                    members |> Array.map (fun own -> site.Classes[own.Class].Moment) |> Array.reduce (+)
                                yield! Option.toList (ofLine rays place tilt moment line)
            |]
