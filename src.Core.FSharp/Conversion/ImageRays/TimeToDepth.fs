namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// A way from interval velocity in time to velocity in depth. Volumes take the first two.
type DepthMethod =
    /// The linear equations of the rays' spreading, with a cut-off chosen from the noise.
    | Spreading = 0
    /// z = ½∫v dt, trace by trace.
    | Vertical = 1
    /// Image rays, with a polynomial fitted along the wavefront (Cameron, Fomel and Sethian, 2007).
    | Polynomial = 2
    /// The same with a penalty on the polynomial's curvature, which allows a higher degree.
    | RegularisedPolynomial = 3
    /// Image rays, smoothed by the Lax–Friedrichs scheme (Cameron, Fomel and Sethian, 2008).
    | LaxFriedrichs = 4
    /// Image rays whose spreading is taken to be locally uniform (Iversen and Tygel, 2008).
    | IversenTygel = 5
    /// The wavefront as a level set (Cameron, Fomel and Sethian, 2007).
    | LevelSet = 6
    /// Image-wavefront propagation, without spreading (Valente, 2013).
    | Wavefront = 7

/// Settings of a conversion to depth. What is left out is chosen from the data.
type DepthSettings = {
    /// The method.
    Method: DepthMethod
    /// Lateral detail of a shorter wavelength than about this does not bend or spread the rays. It does not apply to
    /// the vertical stretch, the plain polynomial or Lax–Friedrichs.
    Cutoff: float<m> option
    /// The degree of a polynomial method.
    Degree: int option
    /// The two-way time step of Lax–Friedrichs. Shorter steps smooth more.
    Step: float<s> option
    /// The x of the result, if not that of the input.
    X: Axis option
    /// The y of the result, if not that of the input.
    Y: Axis option
}

/// A velocity in depth, and how it was found.
type DepthConversion<'Velocity> = {
    /// The velocity. Where no ray arrives, the nearest ray's continues.
    Velocity: 'Velocity
    /// The ray through each node.
    Maps: DepthMaps
    /// The rays, which say why and where they end.
    Rays: ImageRays
    /// Whether the rays stayed valid down to the last time or the last depth. If not, the result holds above
    /// `Rays.ValidDepth`.
    Stable: bool
    /// The cut-off wavelength that was used, or zero if the method has none.
    Cutoff: float<m>
}

/// From interval velocity in time, f = v/Q along image rays, to velocity in depth (Valente, 2013, ch. 5).
[<RequireQualifiedAccess>]
module TimeToDepth =
    /// The spreading method, on the input's traces.
    let defaults: DepthSettings = {
        Method = DepthMethod.Spreading
        Cutoff = None
        Degree = None
        Step = None
        X = None
        Y = None
    }

    let private check (settings: DepthSettings) (traces: Surface) : unit =
        let method = settings.Method
        let polynomial = method = DepthMethod.Polynomial || method = DepthMethod.RegularisedPolynomial
        let uncut = [ DepthMethod.Vertical; DepthMethod.Polynomial; DepthMethod.LaxFriedrichs ]
        Require.that (Enum.IsDefined method) $"There is no conversion method {method}."
        Require.that (settings.Cutoff.IsNone || not (List.contains method uncut)) $"The method {method} has no cut-off."
        Require.that (settings.Degree.IsNone || polynomial) "Only the polynomial methods have a degree."
        Require.that (settings.Step.IsNone || method = DepthMethod.LaxFriedrichs) "Only Lax–Friedrichs has a time step."
        // No filter is narrower than the traces allow, so a shorter cut-off could not be checked against a longer one.
        let spacing = if traces.Y.Count > 1 then min traces.X.Step traces.Y.Step else traces.X.Step
        settings.Cutoff |> Option.iter (Require.within "cut-off wavelength" (4.0 * spacing) 1e6)
        settings.Degree |> Option.iter (float >> Require.within "degree" 1.0 60.0)
        settings.Step |> Option.iter (Require.within "time step" 1e-6 0.1)

    /// So many samples from time zero. Beyond its first and last time, a velocity continues.
    let private fromZero (rows: int) (dix: Grid) : Grid =
        let time = Axis(Quantity.Time, 0.0, dix.Vertical.Step, rows)
        if time = dix.Vertical then
            dix
        else
            let axes = dix.Axes.SetItem(0, time)
            let sample (i: int) =
                let struct (above, below, down) = dix.Vertical.Bracket time[i % rows]
                Single.Lerp(dix[above, i / rows], dix[below, i / rows], float32 down)
            Grid.Own(Quantity.Velocity, axes, Array.init (Grid.SizeOf axes) sample)

    let private vertical (job: Job) (dix: Grid) : RayTable =
        let table = RayTable(dix.Vertical, Surface.Of dix)
        let descend (ray: int) =
            Dix.integrate 1 dix.Vertical (dix.Column(ray).ToArray())
            |> Array.iteri (fun row sum -> table.Set(row, ray, Vector3D(0.0, 0.0, 0.5 * sum), float dix[row, ray], 1.0))
        job.For(dix.ColumnCount, descend)
        table

    /// Runs a method as it is and with a quarter more smoothing, and trusts it for as long as the two agree.
    let private confirmed (job: Job) (run: Job -> float -> RayTable) : RayTable * Failure =
        let tables = job.Silent.Init(2, fun i -> if i = 0 then run job 1.0 else run job.Silent 1.25)
        let rows, own, other = tables[0].Time.Count, tables[0].Spreading, tables[1].Spreading
        let parting (ray: int) =
            let agree (at: int) = float (abs (log (own[at] / other[at]))) <= LinearSpreading.Disagreement
            seq { ray * rows .. (ray + 1) * rows - 1 }
            |> Seq.tryFindIndex (agree >> not)
            |> Option.fold (fun _ row -> { Row = row; Ray = ray; Reason = ConversionStop.Unstable }) Failure.none
        let parted = Array.init tables[0].Surface.Count parting |> Array.reduce Failure.earlier
        tables[0], tables[0].Inspect(job, LinearSpreading.MostSpreading, parted)

    /// The rays by one method, their first failure, and the cut-off wavelength.
    let private trace (job: Job) (settings: DepthSettings) (azimuth: float<deg> option) (dix: Grid) =
        let depth = LinearSpreading.growthDepth dix
        // Wavenumber k grows by exp(k depth), so each default is a largest k times the depth.
        let cutoff (growth: float) =
            settings.Cutoff |> Option.fold (fun _ -> float) (2.0 * Math.PI * depth / growth)
        let filtered (growth: float) (width: float) (run: Job -> float -> Grid -> RayTable) =
            let table, failure =
                confirmed job (fun part more -> run part (more * width * cutoff growth / (2.0 * Math.PI)) dix)
            table, failure, cutoff growth
        let degree (growth: float) (most: int) =
            defaultArg settings.Degree (Math.Clamp(int (0.5 * growth * (dix.X.Last - dix.X.First) / depth), 2, most))
        match settings.Method with
        | DepthMethod.Spreading -> LinearSpreading.trace job azimuth (Option.map float settings.Cutoff) dix
        | DepthMethod.Vertical -> vertical job dix, Failure.none, 0.0
        | DepthMethod.Polynomial ->
            let table, failure =
                confirmed job (fun part more ->
                    RayFronts.polynomial part (int (ceil (float (degree 2.5 12) / more))) 0.0 dix)
            table, failure, 0.0
        | DepthMethod.RegularisedPolynomial -> filtered 5.0 1.0 (fun part -> RayFronts.polynomial part (degree 8.0 40))
        | DepthMethod.LaxFriedrichs ->
            // The scheme diffuses by Δγ²/2Δτ, which holds the growth of all wavenumbers below 2v²Δτ/Δγ².
            let stable = min dix.Vertical.Step (5.0 * dix.Vertical.Last * pown (dix.X.Step / depth) 2 / 2.0)
            let step =
                settings.Step |> Option.fold (fun _ -> float) (if dix.X.Count = 1 then dix.Vertical.Step else stable)
            Require.that
                (dix.Vertical.Last / step * float dix.X.Count < 1e9)
                $"Lax–Friedrichs would need {dix.Vertical.Last / step:G2} steps. Use fewer traces or another method."
            let table, failure = confirmed job (fun part more -> RayFronts.laxFriedrichs part (step / more / more) dix)
            table, failure, 0.0
        | DepthMethod.IversenTygel -> filtered 20.0 1.8 RayFronts.iversenTygel
        | DepthMethod.LevelSet -> filtered 5.0 2.3 GridFronts.levelSet
        | _ -> filtered 20.0 1.2 GridFronts.propagation

    /// The samples after which a vertical stretch has passed a depth everywhere.
    let private rowsTo (depth: float) (dix: Grid) : int =
        Seq.init dix.ColumnCount (fun i ->
            Dix.integrate 1 dix.Vertical (dix.Column(i).ToArray())
            |> Array.tryFindIndex (fun sum -> 0.5 * sum > depth)
            |> Option.fold (fun _ row -> row + 1) dix.Vertical.Count)
        |> Seq.fold max 2

    let private convert
        (job: Job)
        (settings: DepthSettings)
        (z: Axis)
        (azimuth: float<deg> option)
        (dix: Grid, known: Failure)
        =
        check settings (Surface.Of dix)
        z.Expect(Quantity.Depth, "output axis")
        let surface = (Surface.Of dix).With(Option.toObj settings.Y, Option.toObj settings.X)
        let upTo (part: Job) (rows: int) (failure: Failure) =
            let table, found, cutoff = trace part settings azimuth (fromZero (max 2 rows) dix)
            ImageRays(table, Failure.earlier failure found), cutoff
        // Errors grow with the length of the record, so times that lie well below the last depth are left out.
        let whole = min dix.Vertical.Count known.Row
        let needed = min whole (rowsTo (1.3 * z.Last) dix)
        let rays, cutoff =
            match upTo (job.Part(0.0, 0.7)) needed (if needed = whole then known else Failure.none) with
            | short, _ when needed < whole && short.Stop = ConversionStop.Finished && float short.ValidDepth < z.Last ->
                upTo job.Silent whole known
            | failed, _ when settings.Method = DepthMethod.Spreading && failed.Time.Count < needed ->
                // The part above the failure may bear a higher cut-off.
                upTo job.Silent failed.Time.Count failed.Failure
            | result -> result
        let marched = settings.Method >= DepthMethod.Polynomial && settings.Method <= DepthMethod.LevelSet
        let velocity, maps =
            (if marched then FastMarching.grid else RayGridding.grid) (job.Part(0.7, 1.0)) rays z surface
        {
            Velocity = velocity
            Maps = maps
            Rays = rays
            Stable = rays.Stop = ConversionStop.Finished || float rays.ValidDepth >= z.Last
            Cutoff = cutoff * 1.0<m>
        }

    let private whole (dix: Grid) : Grid =
        let rows = dix.Vertical.Last / dix.Vertical.Step + 1.001
        Require.that (rows < 1e7) "The velocity starts too long after time zero for its sample interval."
        fromZero (max 2 (int rows)) dix

    /// Converts a section to these depths.
    let section (job: Job) (settings: DepthSettings) (z: Axis) (dix: DixVelocity) : DepthConversion<DepthVelocity> =
        let found = convert job settings z None (whole dix.Grid, Failure.none)
        {
            Velocity = DepthVelocity found.Velocity
            Maps = found.Maps
            Rays = found.Rays
            Stable = found.Stable
            Cutoff = found.Cutoff
        }

    /// Converts a volume on (time, y, x) to these depths, from its Dix velocity along one azimuth (Iversen and Tygel,
    /// 2008) or along three or more (Cameron, Fomel and Sethian, 2007). Azimuths run from +x toward +y. One volume with
    /// no azimuth is taken as the mean over all of them, v/√det Q.
    let volume
        (job: Job)
        (settings: DepthSettings)
        (z: Axis)
        (azimuths: float<deg> list)
        (dix: Grid list)
        : DepthConversion<Grid> =
        Require.that
            (settings.Method = DepthMethod.Spreading || settings.Method = DepthMethod.Vertical)
            $"The method {settings.Method} works only in 2-D. A volume takes the spreading method or the vertical stretch."
        Require.that
            (dix.Length = max 1 azimuths.Length)
            $"Each velocity needs its own azimuth, but there are {dix.Length} velocities and {azimuths.Length} azimuths."
        let grids = List.toArray dix
        Require.that
            (grids |> Array.forall (fun grid -> Seq.toList grid.Axes = Seq.toList grids[0].Axes))
            "The velocities of all azimuths must be on the same grid."
        let checkedGrids = grids |> Array.map (VelocityLimits.volume Quantity.Time "Dix velocity" >> whole)
        if dix.Length = 1 then
            convert job settings z (List.tryHead azimuths) (checkedGrids[0], Failure.none)
        else
            convert job settings z None (Azimuths.combine job.Silent (List.toArray azimuths) checkedGrids)
