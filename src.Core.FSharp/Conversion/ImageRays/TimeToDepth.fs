namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// A way from interval velocity in time to velocity in depth. Volumes take `Automatic`, `Spreading` and
/// `Vertical`.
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
    /// The equations of the spreading, fitted over the whole section by regularised least squares.
    | LeastSquares = 8
    /// Lax–Friedrichs exactly as Valente (2013, eq. 5.3) prints it.
    | PublishedLaxFriedrichs = 9
    /// `LeastSquares`, or `Spreading` where the two agree, where a cut-off is given, and in a volume.
    | Automatic = 10

/// Settings of a conversion to depth. What is left out is chosen from the data.
type DepthSettings = {
    /// The method.
    Method: DepthMethod
    /// Lateral detail of a shorter wavelength than about this does not bend or spread the rays. It does not apply to
    /// the vertical stretch, the plain polynomial, Lax–Friedrichs or least squares.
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
    /// The rays, which say why and where they end, and estimate the error.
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
    /// The best method for the input, on its traces.
    let defaults: DepthSettings = {
        Method = DepthMethod.Automatic
        Cutoff = None
        Degree = None
        Step = None
        X = None
        Y = None
    }

    /// How a method is smoothed when no cut-off is given.
    type private Smoothing = {
        /// The cut-off wavenumber k times the depth. Errors of wavenumber k grow by exp(k depth).
        Growth: float
        /// The length of the method's own filter times k, for a filter that passes about half at k.
        Width: float
    }

    /// A penalty on the curvature passes k by 1/(1 + (k length)⁴). A growth of e⁵ suits input with some noise.
    let private penalised = { Growth = 5.0; Width = 1.0 }

    /// A local fit of degree 5 passes half at k σ = 2.3.
    let private levelSet = { Growth = 5.0; Width = 2.3 }

    /// A local cubic passes half at k σ = 1.8. Nothing grows, so the filter only keeps noise out of the derivatives.
    let private iversenTygel = { Growth = 20.0; Width = 1.8 }

    /// A local line passes half at k σ = 1.2. Nothing grows here either.
    let private wavefront = { Growth = 20.0; Width = 1.2 }

    /// Lax–Friedrichs is given a step that holds the growth of every wavenumber to e to this power.
    [<Literal>]
    let private DiffusedGrowth = 5.0

    /// A method is confirmed by a run that is this much smoother.
    [<Literal>]
    let private Smoother = 1.25

    /// Rays bend and speed up, so times are kept until a vertical stretch reaches this multiple of the last depth.
    [<Literal>]
    let private DepthMargin = 1.3

    /// Least squares is of second order and about this exact. A march that agrees with it so well, beside twice its
    /// own doubt, is the more exact.
    [<Literal>]
    let private Agreement = 0.005

    let private isLaxFriedrichs (method: DepthMethod) : bool =
        method = DepthMethod.LaxFriedrichs || method = DepthMethod.PublishedLaxFriedrichs

    let private check (settings: DepthSettings) (traces: Surface) : unit =
        let method = settings.Method
        let polynomial = method = DepthMethod.Polynomial || method = DepthMethod.RegularisedPolynomial
        let uncut = [ DepthMethod.Vertical; DepthMethod.Polynomial; DepthMethod.LeastSquares ]
        Require.that (Enum.IsDefined method) $"There is no conversion method {method}."
        Require.that
            (settings.Cutoff.IsNone || not (List.contains method uncut || isLaxFriedrichs method))
            $"The method {method} has no cut-off."
        Require.that (settings.Degree.IsNone || polynomial) "Only the polynomial methods have a degree."
        Require.that (settings.Step.IsNone || isLaxFriedrichs method) "Only Lax–Friedrichs has a time step."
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

    /// Runs a method as it is and with more smoothing, and trusts it for as long as the two agree.
    let private confirmed (job: Job) (run: Job -> float -> RayTable) : Traced =
        let tables = job.Silent.Init(2, fun i -> if i = 0 then run job 1.0 else run job.Silent Smoother)
        let rows, own, other = tables[0].Time.Count, tables[0].Spreading, tables[1].Spreading
        let parting (ray: int) =
            let agree (at: int) = float (abs (log (own[at] / other[at]))) <= LinearSpreading.Disagreement
            seq { ray * rows .. (ray + 1) * rows - 1 }
            |> Seq.tryFindIndex (agree >> not)
            |> Option.fold (fun _ row -> { Row = row; Ray = ray; Reason = ConversionStop.Unstable }) Failure.none
        let parted = Array.init tables[0].Surface.Count parting |> Array.reduce Failure.earlier
        {
            Table = tables[0]
            Failure = tables[0].Inspect(job, LinearSpreading.MostSpreading, parted)
            Cutoff = 0.0
            Doubt = None
        }

    let private automatic (job: Job) (dix: Grid) : Traced =
        let fitted = SpreadingFit.trace (job.Part(0.0, 0.6)) dix
        let marched = LinearSpreading.trace (job.Part(0.6, 1.0)) None None dix
        let rows, a, b = dix.Vertical.Count, marched.Table.Velocity, fitted.Table.Velocity
        let valid = min marched.Failure.Row fitted.Failure.Row
        let doubt (at: int) =
            fitted.Doubt |> Option.fold (fun _ grid -> grid.At(dix.Vertical[at % rows], dix.X[at / rows])) 0.0
        // Within a depth of the line's ends, each method only shows what it assumes beyond them.
        let isDetermined (at: int) =
            let x = dix.X[at / rows]
            at % rows < valid && float marched.Table.Depth[at] <= min (x - dix.X.First) (dix.X.Last - x)
        let agrees (at: int) =
            not (isDetermined at) || float (abs (a[at] / b[at] - 1.0f)) <= Agreement + 2.0 * doubt at
        // Where both fail for one reason, their last samples differ only by rounding and discretisation.
        let lasts = marched.Failure.Row >= fitted.Failure.Row || marched.Failure.Reason = ConversionStop.RaysTurned
        if lasts && Seq.forall agrees (seq { 0 .. a.Length - 1 }) then
            { marched with Doubt = fitted.Doubt }
        else
            fitted

    /// The rays by one method.
    let private trace (job: Job) (settings: DepthSettings) (azimuth: float<deg> option) (dix: Grid) : Traced =
        let depth = LinearSpreading.growthDepth dix
        let filtered (smoothing: Smoothing) (run: Job -> float -> Grid -> RayTable) =
            let cutoff = settings.Cutoff |> Option.fold (fun _ -> float) (2.0 * Math.PI * depth / smoothing.Growth)
            let run (part: Job) (more: float) = run part (more * smoothing.Width * cutoff / (2.0 * Math.PI)) dix
            { confirmed job run with Cutoff = cutoff }
        // A polynomial of degree n over a length L holds wavenumbers up to 2n/L.
        let degree (growth: float) (most: int) =
            defaultArg settings.Degree (Math.Clamp(int (0.5 * growth * (dix.X.Last - dix.X.First) / depth), 2, most))
        let stepped (run: Job -> float -> Grid -> RayTable) =
            // The scheme diffuses by Δγ²/2Δτ, which holds the growth of all wavenumbers below 2v²Δτ/Δγ².
            let stable = min dix.Vertical.Step (DiffusedGrowth * dix.Vertical.Last * pown (dix.X.Step / depth) 2 / 2.0)
            let step =
                settings.Step |> Option.fold (fun _ -> float) (if dix.X.Count = 1 then dix.Vertical.Step else stable)
            Require.that
                (dix.Vertical.Last / step * float dix.X.Count < 1e9)
                $"Lax–Friedrichs would need {dix.Vertical.Last / step:G2} steps. Use fewer traces or another method."
            confirmed job (fun part more -> run part (step / more / more) dix)
        match settings.Method with
        | DepthMethod.Automatic when dix.Axes.Length = 2 && settings.Cutoff.IsNone -> automatic job dix
        | DepthMethod.Automatic
        | DepthMethod.Spreading ->
            let marched = LinearSpreading.trace job azimuth (Option.map float settings.Cutoff) dix
            // A march cannot see the streaks that it leaves, so in a section least squares judges it.
            if dix.Axes.Length = 2 then { marched with Doubt = None } else marched
        | DepthMethod.LeastSquares -> SpreadingFit.trace job dix
        | DepthMethod.Vertical -> { Table = vertical job dix; Failure = Failure.none; Cutoff = 0.0; Doubt = None }
        | DepthMethod.Polynomial ->
            // With no penalty, the degree is all that holds the growth: to half of the usual power.
            let own = min (degree (0.5 * penalised.Growth) 12) (RayFronts.highestDegree dix.X.Count)
            // One degree less would repeat the run wherever the wavefront is symmetric.
            let lower = max 0 (min (own - 2) (int (ceil (float own / Smoother))))
            confirmed job (fun part more -> RayFronts.polynomial part (if more = 1.0 then own else lower) 0.0 dix)
        | DepthMethod.RegularisedPolynomial ->
            // The polynomial must hold more than the penalty passes, or the degree would be the filter.
            filtered penalised (fun part -> RayFronts.polynomial part (degree (1.6 * penalised.Growth) 40))
        | DepthMethod.LaxFriedrichs -> stepped RayFronts.laxFriedrichs
        | DepthMethod.PublishedLaxFriedrichs -> stepped RayFronts.publishedLaxFriedrichs
        | DepthMethod.IversenTygel -> filtered iversenTygel RayFronts.iversenTygel
        | DepthMethod.LevelSet -> filtered levelSet GridFronts.levelSet
        | _ -> filtered wavefront GridFronts.propagation

    /// The samples after which a vertical stretch has passed a depth everywhere.
    let private rowsTo (depth: float) (dix: Grid) : int =
        Seq.init dix.ColumnCount (fun i ->
            Dix.integrate 1 dix.Vertical (dix.Column(i).ToArray())
            |> Array.tryFindIndex (fun sum -> 0.5 * sum > depth)
            |> Option.fold (fun _ row -> row + 1) dix.Vertical.Count)
        |> Seq.fold max 2

    /// The rays that reach a depth, as far as they can be trusted.
    let private raysTo
        (job: Job)
        (settings: DepthSettings)
        (depth: float)
        (azimuth: float<deg> option)
        (dix: Grid, known: Failure)
        : ImageRays * Traced =
        let upTo (part: Job) (rows: int) (failure: Failure) =
            let traced = trace part settings azimuth (fromZero (max 2 rows) dix)
            ImageRays(traced.Table, Failure.earlier failure traced.Failure), traced
        // Errors grow with the length of the record, so times that lie well below the last depth are left out.
        let whole = min dix.Vertical.Count known.Row
        let needed = min whole (rowsTo (DepthMargin * depth) dix)
        let adapts =
            List.contains settings.Method [ DepthMethod.Automatic; DepthMethod.Spreading; DepthMethod.LeastSquares ]
        match upTo job needed (if needed = whole then known else Failure.none) with
        | short, _ when needed < whole && short.Stop = ConversionStop.Finished && float short.ValidDepth < depth ->
            upTo job.Silent whole known
        | failed, _ when adapts && failed.Time.Count < needed ->
            // The part above the failure may bear a weaker regularisation.
            upTo job.Silent failed.Time.Count failed.Failure
        | result -> result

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
        let rays, traced = raysTo (job.Part(0.0, 0.7)) settings z.Last azimuth (dix, known)
        let marched =
            (settings.Method >= DepthMethod.Polynomial && settings.Method <= DepthMethod.LevelSet)
            || isLaxFriedrichs settings.Method
        let velocity, maps =
            (if marched then FastMarching.grid else RayGridding.grid) (job.Part(0.7, 1.0)) rays z surface
        let reference, doubt =
            if traced.Doubt.IsSome then
                (velocity, maps), traced.Doubt
            else
                let method = if surface.IsVolume then DepthMethod.Spreading else DepthMethod.LeastSquares
                let best, found = raysTo job.Silent { defaults with Method = method } z.Last azimuth (dix, known)
                RayGridding.grid job.Silent best z surface, found.Doubt
        let none () = Traced.doubt 1.0 (Surface.Of dix) [| Array.zeroCreate dix.ColumnCount |]
        let error = ErrorEstimate.against job.Silent reference (Option.defaultWith none doubt) (velocity, maps)
        {
            Velocity = velocity
            Maps = maps
            Rays = ImageRays(rays.Table, rays.Failure, error)
            Stable = rays.Stop = ConversionStop.Finished || float rays.ValidDepth >= z.Last
            Cutoff = traced.Cutoff * 1.0<m>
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
            (List.contains settings.Method [ DepthMethod.Automatic; DepthMethod.Spreading; DepthMethod.Vertical ])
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
