namespace Seismic.Core.Conversion

open System
open MathNet.Numerics.LinearAlgebra
open Seismic.Core
open Seismic.Core.Numerics

/// From Q and the Dix velocity f on each ray of a wavefront, the first and second derivatives of v = f Q along it.
type internal FrontDerivatives = float[] -> float[] -> float[] * float[]

/// The conversions that trace kinematic and dynamic rays together in a section (Valente, 2013, eq. 5.1). With l the
/// length along the wavefront and R = v P, which absorbs the term of the wavefront's curvature,
///
///     ∂x/∂τ = v sin θ    ∂z/∂τ = v cos θ    ∂θ/∂τ = −∂v/∂l    ∂Q/∂τ = v R    ∂R/∂τ = −Q ∂²v/∂l²    v = f Q.
///
/// They differ in how they find the derivatives.
[<RequireQualifiedAccess>]
module internal RayFronts =
    /// The Dix velocity of every trace at a two-way time.
    let dixAt (dix: Grid) (time: float) : float[] =
        let struct (above, below, down) = dix.Vertical.Bracket time
        Array.init dix.X.Count (fun i -> Double.Lerp(float dix[above, i], float dix[below, i], down))

    /// A ray's x shift, z, θ, Q and R, each as a plane over the rays.
    type private State = float[][]

    /// Q beyond this factor from 1 has run away, and is followed no further.
    [<Literal>]
    let private Runaway = 100.0

    /// Fills a table by steps of one two-way `step`. `advance` takes a state on from a two-way time.
    let private tabulate (job: Job) (dix: Grid) (step: float) (advance: float -> State -> State) : RayTable =
        let time, n = dix.Vertical, dix.X.Count
        let table = RayTable(time, Surface.Of dix)
        let mutable state = Array.init 5 (fun field -> Array.create n (if field = 3 then 1.0 else 0.0))
        let mutable earlier, steps = state, 0
        for row in 0 .. time.Count - 1 do
            job.Report(float row / float time.Count)
            while float steps * step < time[row] - 1e-9
                  && state[3] |> Array.forall (fun q -> q > 1.0 / Runaway && q < Runaway) do
                earlier <- state
                state <- advance (float steps * step) state
                steps <- steps + 1
            let back = Math.Clamp(float steps - time[row] / step, 0.0, 1.0)
            let now = Array.map2 (Array.map2 (fun a b -> Double.Lerp(a, b, back))) state earlier
            for i in 0 .. n - 1 do
                table.Set(row, i, Vector3D(now[0][i], 0.0, now[1][i]), float dix[row, i] * now[3][i], now[3][i])
        table

    /// Midpoint steps of one two-way `step`, before each of which R passes through `damp`.
    let private march (job: Job) (dix: Grid) (step: float) (damp: float[] -> float[]) (derivatives: FrontDerivatives) =
        let n = dix.X.Count
        let rate (at: float) (state: float[][]) =
            let f, angle, q, r = dixAt dix at, state[2], state[3], state[4]
            let v, (slope, bend) = Array.map2 (*) f q, derivatives q f
            [|
                Array.init n (fun i -> v[i] * sin angle[i])
                Array.init n (fun i -> v[i] * cos angle[i])
                Vectors.scale -1.0 slope
                Array.map2 (*) v r
                Array.init n (fun i -> -q[i] * bend[i])
            |]
        let moved (state: float[][]) (by: float) (change: float[][]) =
            Array.map2 (fun a b -> Vectors.add a by b) state change
        tabulate job dix step (fun at state ->
            let damped = Array.updateAt 4 (damp state[4]) state
            moved damped (0.5 * step) (rate (at + 0.5 * step) (moved damped (0.25 * step) (rate at damped))))

    /// A two-way step that divides the sample interval, and of which the record has at least 200.
    let private fineStep (time: Axis) : float = time.Step / ceil (200.0 / float time.Count)

    /// The Legendre polynomials up to a degree at points from −1 to 1, with their first and second derivatives.
    let private legendre (degree: int) (points: float[]) : float[][] * float[][] * float[][] =
        let table () = Array.init (degree + 2) (fun _ -> Array.zeroCreate<float> points.Length)
        let value, slope, bend = table (), table (), table ()
        Array.Fill(value[0], 1.0)
        for k in 0..degree do
            let order, before = float k, value[max 0 (k - 1)]
            for i in 0 .. points.Length - 1 do
                value[k + 1][i] <- ((2.0 * order + 1.0) * points[i] * value[k][i] - order * before[i]) / (order + 1.0)
                slope[k + 1][i] <- (order + 1.0) * value[k][i] + points[i] * slope[k][i]
                bend[k + 1][i] <- (order + 2.0) * slope[k][i] + points[i] * bend[k][i]
        value[..degree], slope[..degree], bend[..degree]

    /// The highest degree that so many evenly spaced rays fix without swinging between them.
    let highestDegree (rays: int) : int = min (int (3.0 * sqrt (float rays))) (rays - 1)

    /// One least-squares polynomial in l for the whole wavefront (Cameron, Fomel and Sethian, 2007). A `length` above
    /// zero adds a penalty on its curvature, which damps shorter detail and so allows a higher degree.
    let polynomial (job: Job) (degree: int) (length: float) (dix: Grid) : RayTable =
        let n = dix.X.Count
        let degree = min degree (highestDegree n)
        let derivatives (q: float[]) (f: float[]) =
            let along = Array.pairwise q |> Array.scan (fun l (a, b) -> l + 0.5 * (abs a + abs b) * dix.X.Step) 0.0
            let half, v = 0.5 * max (Array.last along) dix.X.Step, Array.map2 (*) f q
            let value, slope, bend = legendre degree (along |> Array.map (fun l -> l / half - 1.0))
            let penalty, departure = pown (length / half) 4, v |> Array.map (fun own -> own - v[n / 2])
            let normal = CreateMatrix.Dense<float>(degree + 1, degree + 1)
            for i in 0..degree do
                for j in 0..i do
                    normal[i, j] <- Vectors.dot value[i] value[j] + penalty * Vectors.dot bend[i] bend[j]
                    normal[j, i] <- normal[i, j]
            let weights = normal.LU().Solve(CreateVector.DenseOfArray(Array.map (Vectors.dot departure) value))
            let series (terms: float[][]) (scale: float) =
                (Array.zeroCreate n, [ 0..degree ])
                ||> List.fold (fun sum k -> Vectors.add sum (scale * weights[k]) terms[k])
            series slope (1.0 / half), series bend (1.0 / (half * half))
        march job dix (fineStep dix.Vertical) id derivatives

    /// Centred differences, with R replaced by the mean of its neighbours at every two-way `step`, after Cameron, Fomel
    /// and Sethian (2008). Shorter steps therefore smooth more.
    let laxFriedrichs (job: Job) (step: float) (dix: Grid) : RayTable =
        let last = dix.X.Count - 1
        let alongFront (q: float[]) (values: float[]) =
            Array.init (last + 1) (fun i ->
                let left, right = max 0 (i - 1), min last (i + 1)
                (values[right] - values[left]) / (float (max 1 (right - left)) * dix.X.Step * q[i]))
        let derivatives (q: float[]) (f: float[]) =
            let slope = alongFront q (Array.map2 (*) f q)
            slope, alongFront q slope
        let mean (r: float[]) = Array.init (last + 1) (fun i -> 0.5 * (r[max 0 (i - 1)] + r[min last (i + 1)]))
        march job dix step mean derivatives

    /// The same idea as it is printed (Valente, 2013, eq. 5.3), in P and 1/Q and with one-way steps Δτ:
    ///
    ///     Pⱼ ← ½(Pⱼ₊₁ + Pⱼ₋₁) − Δτ/(4Δγ² vⱼ) ((vⱼ₊₂ − vⱼ)/Qⱼ₊₁ − (vⱼ − vⱼ₋₂)/Qⱼ₋₁)
    ///     1/Qⱼ ← 1/Qⱼ − ½Δτ (f²P before the step + f²P after it)
    ///
    /// It lacks the term −(P/v) ∂v/∂τ. The two rays at each end, which it does not reach, keep P = 0.
    let publishedLaxFriedrichs (job: Job) (step: float) (dix: Grid) : RayTable =
        let n, spacing, oneWay = dix.X.Count, dix.X.Step, 0.5 * step
        tabulate job dix step (fun at state ->
            let f, later = dixAt dix at, dixAt dix (at + step)
            let q, p = state[3], state[4]
            let v = Array.map2 (*) f q
            let next = Array.init 5 (fun _ -> Array.zeroCreate n)
            for j in 0 .. n - 1 do
                if j >= 2 && j < n - 2 then
                    let bend = (v[j + 2] - v[j]) / q[j + 1] - (v[j] - v[j - 2]) / q[j - 1]
                    next[4][j] <- 0.5 * (p[j + 1] + p[j - 1]) - oneWay * bend / (4.0 * spacing * spacing * v[j])
                next[3][j] <-
                    1.0 / (1.0 / q[j] - 0.5 * oneWay * (f[j] * f[j] * p[j] + later[j] * later[j] * next[4][j]))
                let left, right = max 0 (j - 1), min (n - 1) (j + 1)
                let turn = -oneWay * (v[right] - v[left]) / (float (max 1 (right - left)) * spacing * q[j])
                let angle, length = state[2][j] + 0.5 * turn, 0.5 * oneWay * (v[j] + later[j] * next[3][j])
                next[0][j] <- state[0][j] + length * sin angle
                next[1][j] <- state[1][j] + length * cos angle
                next[2][j] <- state[2][j] + turn
            next)

    /// Neglects the change of Q along the wavefront (Iversen and Tygel, 2008; Valente, 2013, eq. 5.5), so that only f
    /// is differentiated, over a `length`. Nothing feeds back, so nothing grows.
    let iversenTygel (job: Job) (length: float) (dix: Grid) : RayTable =
        let stencils = LocalFit.stencils dix.X dix.X (max length (0.9 * dix.X.Step)) 3
        let slope, bend = stencils 1, stencils 2
        let derivatives (q: float[]) (f: float[]) = LocalFit.apply slope f, Array.map2 (/) (LocalFit.apply bend f) q
        march job dix (fineStep dix.Vertical) id derivatives
