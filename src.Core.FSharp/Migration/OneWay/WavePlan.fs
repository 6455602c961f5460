namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Settings of one-way wave-equation migration.
type WaveSettings = {
    /// The image's depths.
    Z: Axis
    /// The image's x.
    X: Axis
    /// The padding to each side of a shot's spread.
    Aperture: float<m>
    /// The largest angle from the vertical at the surface. Its last quarter is tapered.
    MaxAngle: float<deg>
    /// The frequencies that are migrated.
    Band: Band
    /// The frequency by which the nodes are spaced.
    Dominant: float<Hz>
    /// How the wavefields go down.
    Method: WaveMethod
    /// The number of Padé terms, from 1 to 8.
    Terms: int
    /// The rotation of the square root's branch cut.
    BranchCut: float<deg>
}

/// A shot and the nodes on which it is migrated. Node 0 is the image's first column.
type internal WaveWindow = {
    Shot: Shot
    FirstNode: int
    /// With the absorbing nodes.
    Nodes: int
    /// The image columns between the absorbing sides.
    FirstColumn: int
    Columns: int
}

/// The grids on which a survey is migrated.
type internal WavePlan = {
    Settings: WaveSettings
    Time: Axis
    /// Whether the survey is one stacked section, which is migrated as an exploding reflector at half the velocity.
    Stacked: bool
    /// The distance between receivers.
    Spacing: float
    /// Nodes per image column.
    Refinement: int
    /// Absorbing nodes at each side.
    Sponge: int
    Windows: WaveWindow[]
    /// The thickness of each step, and the image row at its foot or −1.
    Steps: struct (float * int)[]
    /// The node at which each row of `Velocities` starts.
    FirstNode: int
    /// For each step, the velocity of its mean slowness at every node.
    Velocities: float32[][]
    /// The length of the transform in time.
    Period: int
    /// The indices of the frequencies that are migrated.
    Frequencies: int[]
    Terms: PadeTerm[]
} with

    member this.NodeStep: float = this.Settings.X.Step / float this.Refinement

    /// Hz between frequencies.
    member this.FrequencyStep: float = 1.0 / (float this.Period * this.Time.Step)

[<RequireQualifiedAccess>]
module internal WavePlan =
    /// The number of terms that a method needs for waves up to about 55°.
    let usualTerms (method: WaveMethod) : int = if method = WaveMethod.FiniteDifference then 2 else 1

    /// The rotation that damps evanescent waves while it hardly changes propagating ones.
    let usualBranchCut (terms: int) : float<deg> = if terms = 1 then 10.0<deg> else 25.0<deg>

    let private validate (settings: WaveSettings) (time: Axis) =
        settings.Z.Expect(Quantity.Depth, "vertical axis of the image")
        settings.X.Expect(Quantity.Distance, "horizontal axis of the image")
        Grid.SizeOf [ settings.Z; settings.X ] |> ignore<int>
        Require.within "aperture, in metres," 0.0 1e6 settings.Aperture
        Require.within "largest angle, in degrees," 1.0 90.0 settings.MaxAngle
        Require.within "number of Padé terms" 1.0 8.0 (float settings.Terms)
        Require.within "rotation of the branch cut, in degrees," 0.0 90.0 settings.BranchCut
        Require.that (Enum.IsDefined settings.Method) $"{settings.Method} is not a method of extrapolation."
        Require.that (settings.Z.Last > 0.0) $"The image ({settings.Z}) lies wholly above the surface."
        settings.Band.RequireBelowNyquist time

    /// Steps of at most `longest` from the surface to each row that lies at or below it.
    let private steps (z: Axis) (longest: float) : struct (float * int)[] =
        Require.that (z.Last / longest < 1e6) $"The image ({z}) is too deep for steps of {longest:G3} m."
        let first = max 0 (int (ceil (z.IndexOf 0.0 - 1e-6)))
        [|
            for row in first .. z.Count - 1 do
                let gap = if row = first then max z[row] 0.0 else z.Step
                let parts = max 1 (int (ceil (gap / longest)))
                for part in 1..parts -> struct (gap / float parts, (if part = parts then row else -1))
        |]

    let private windowOf (settings: WaveSettings) (refinement: int) (sponge: int) (shot: Shot) : WaveWindow =
        let nodeOf (offset: float) =
            Math.Clamp(settings.X.IndexOf(shot.Source + offset) * float refinement, -2e8, 2e8)
        let first = int (floor (nodeOf (min 0.0 shot.Offsets[0] - float settings.Aperture)))
        let last = int (ceil (nodeOf (max 0.0 (Array.last shot.Offsets) + float settings.Aperture)))
        let least = last - first + 1 + 2 * sponge
        Require.that
            (least < 1000000)
            $"A shot and its aperture span {least} nodes, which is too many. Use a coarser x step."
        let nodes =
            if settings.Method = WaveMethod.FiniteDifference then
                (least + 15) / 16 * 16
            else
                PackFourier.Fitting least
        let firstColumn = max 0 (int (ceil (float first / float refinement)))
        {
            Shot = shot
            FirstNode = first - sponge - (nodes - least) / 2
            Nodes = nodes
            FirstColumn = firstColumn
            Columns = min (settings.X.Count - 1) (int (floor (float last / float refinement))) - firstColumn + 1
        }

    /// The velocity of the mean slowness between two depths, at each x.
    let private slab (model: Grid) (scale: float) (xs: float[]) (top: float) (bottom: float) : float32[] =
        let parts =
            if model.Vertical.Count = 1 then
                1
            else
                Math.Clamp(int (ceil ((bottom - top) / model.Vertical.Step - 1e-6)), 1, 16)
        let slowness = Array.zeroCreate<float> xs.Length
        for part in 0 .. parts - 1 do
            let depth = top + (bottom - top) * (float part + 0.5) / float parts
            for j in 0 .. xs.Length - 1 do
                slowness[j] <- slowness[j] + 1.0 / model.At(depth, xs[j])
        slowness |> Array.map (fun sum -> float32 (scale * float parts / sum))

    let private section (positions: ImmutableArray<TracePosition>) : Shot =
        let order = Array.init positions.Length id |> Array.sortBy (fun i -> struct (positions[i].Midpoint, i))
        let first = float positions[order[0]].Midpoint
        {
            Source = first
            Traces = order
            Offsets = order |> Array.map (fun i -> float positions[i].Midpoint - first)
        }

    /// The one-way vertical time to the foot of the last step, through the lowest velocity of each.
    let private slowestTime (steps: struct (float * int)[]) (velocities: float32[][]) : float =
        Array.map2 (fun (struct (dz, _)) (row: float32[]) -> dz / float (Linq.Enumerable.Min row)) steps velocities
        |> Array.sum

    let create
        (job: Job)
        (settings: WaveSettings)
        (velocity: DepthVelocity)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : WavePlan =
        validate settings time
        let stacked = geometry.IsStacked
        let shots =
            if stacked then
                [| section positions |]
            else
                Shots.ofSurvey "Wave-equation migration" geometry positions
        let scale = if stacked then 0.5 else 1.0
        let slowest = scale * float (Linq.Enumerable.Min velocity.Grid.Data)
        let wavelength, top = slowest / float settings.Dominant, min (1.4 * float settings.Band.High) (0.5 / time.Step)
        let refinement = int (ceil (min 1e6 (settings.X.Step / (0.4 * wavelength))))
        let dx = settings.X.Step / float refinement
        let sponge = max 20 (int (min 1e6 (5.0 * wavelength / dx)))
        let windows = shots |> Array.map (windowOf settings refinement sponge) |> Array.filter (fun w -> w.Columns > 0)
        Require.that
            (windows.Length > 0)
            $"The image's x range ({settings.X}) lies beyond the aperture of the line, whose midpoints cover {geometry.Bins}."
        let steps = steps settings.Z (0.5 * slowest / top)
        let depths = steps |> Array.scan (fun depth (struct (dz, _)) -> depth + dz) 0.0
        let firstNode = windows |> Seq.map _.FirstNode |> Seq.min
        let nodes = (windows |> Seq.map (fun w -> w.FirstNode + w.Nodes) |> Seq.max) - firstNode
        Grid.SizeOf [ Axis(Quantity.Index, 0.0, 1.0, steps.Length); Axis(Quantity.Index, 0.0, 1.0, nodes) ]
        |> ignore<int>
        let xs = Array.init nodes (fun j -> settings.X.First + dx * float (firstNode + j))
        let velocities = job.Init(steps.Length, fun k -> slab velocity.Grid scale xs depths[k] depths[k + 1])
        // What is imaged at a time beyond the period wraps round to the strong early arrivals.
        let latest = max time.Last (slowestTime steps velocities * (if stacked then 1.0 else 2.0))
        let period = PackFourier.Fitting(int (min 1e7 (1.25 * (latest - min time.First 0.0) / time.Step)) + 8)
        let step = 1.0 / (float period * time.Step)
        let frequencies =
            [| 1 .. period / 2 - 1 |] |> Array.filter (fun k -> settings.Band.Response(float k * step * 1.0<Hz>) > 0.02)
        Require.that
            (frequencies.Length > 0)
            $"The band {settings.Band} Hz holds none of the record's frequencies, which are {step:G3} Hz apart."
        {
            Settings = settings
            Time = time
            Stacked = stacked
            Spacing = if stacked then geometry.Bins.Step else float geometry.ReceiverSpacing
            Refinement = refinement
            Sponge = sponge
            Windows = windows
            Steps = steps
            FirstNode = firstNode
            Velocities = velocities
            Period = period
            Frequencies = frequencies
            Terms = Pade.terms settings.Terms (Units.radians settings.BranchCut)
        }

    /// The most that the rotated branch cut amplifies a plane wave at the band's high end, down to the last row.
    let gain (plan: WavePlan) : float =
        let ratios =
            if plan.Settings.Method = WaveMethod.FiniteDifference then
                [ 0.0 ]
            else
                [ 0.25; 0.5; 0.75 ]
        let top = min (float plan.Settings.Band.High) (0.5 / plan.Time.Step)
        exp (Pade.growth plan.Terms ratios * 2.0 * Math.PI * top * slowestTime plan.Steps plan.Velocities)
