namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The spreading of a section by regularised least squares. Without θ, the equations of `SpreadingEquations.line` are
/// one elliptic equation for w = ln Q, with both of its conditions at the surface:
///
///     ∂/∂τ (f⁻¹ ∂w/∂τ) + ∂/∂γ (f ∂(ln f + w)/∂γ) = 0        w = ∂w/∂τ = 0 at τ = 0.
///
/// A march must drop the short wavelengths of w, and so leaves their focusing in the velocity as streaks. Here the
/// residual is minimised over the whole section at once, with a penalty on the lateral roughness of ln v = ln f + w.
/// The equation then fixes the short wavelengths, and the penalty only the part that grows toward the last time.
[<RequireQualifiedAccess>]
module internal SpreadingFit =
    /// Steps in time. w is a double integral, so few hold it; the cost grows as their cube.
    [<Literal>]
    let private Steps = 48

    /// Rays in a length of line equal to the depth. Closer ones would only spoil the normal equations' condition.
    [<Literal>]
    let private RaysPerDepth = 160.0

    /// A longer line is thinned to so many rays, which holds one system to 75 MB.
    [<Literal>]
    let private MostRays = 2048

    /// Fewer rays show no curvature of the wavefront.
    [<Literal>]
    let private FewestRays = 5

    /// The weights of the penalty, with lengths in units of the depth. The weakest suits exact input, and the
    /// strongest leaves hardly any lateral detail.
    let private weights = [| for k in -6 .. 1 -> 0.3 * pown 3.0 k |]

    /// The weight of the slope of ln v over that of its curvature. Alone, the curvature lets noise tilt the result.
    [<Literal>]
    let private SlopeShare = 0.33

    /// Streaks of focusing are resolved, so rays are believed as far as those of a conversion to time.
    [<Literal>]
    let private MostSpreading = 10.0

    /// One equation, Σ coefficient w[level, ray] + Constant = 0. The levels count from the surface.
    [<NoComparison; NoEquality>]
    type private Equation = { Terms: (struct (int * int * float))[]; Constant: float }

    /// Planes by level and then by trace.
    [<NoComparison; NoEquality>]
    type private Fit = {
        LogSpreading: float[][]
        /// Its distance from the result of the next stronger penalty.
        Change: float[][]
        /// Its mean distance from those of both neighbouring penalties.
        Doubt: float[][]
    }

    /// The normal equations of some equations. The unknowns are w below the surface, ray after ray.
    let private normal (rays: int) (equations: seq<Equation>) : Banded * float[] =
        let size, width = rays * Steps, 2 * Steps
        let lower, rightSide = Array.zeroCreate (size * (width + 1)), Array.zeroCreate size
        for equation in equations do
            for struct (level, ray, a) in equation.Terms do
                if level > 0 then
                    let row = ray * Steps + level - 1
                    rightSide[row] <- rightSide[row] - a * equation.Constant
                    for struct (otherLevel, otherRay, b) in equation.Terms do
                        let left = row - (otherRay * Steps + otherLevel - 1)
                        if otherLevel > 0 && left >= 0 then
                            lower[row * (width + 1) + left] <- lower[row * (width + 1) + left] + a * b
        { Size = size; Width = width; Lower = lower }, rightSide

    /// The means of a finely sampled trace around each level, with weights that fall to zero at the next.
    let private atLevels (values: float[]) : float[] =
        let per = (values.Length - 1) / Steps
        Array.init (Steps + 1) (fun level ->
            let mutable sum, total = 0.0, 0.0
            // Named bounds: with them in the loop's head, the F# 10 optimiser miscompiles this `Array.init`.
            let first, last = max 0 ((level - 1) * per), min (values.Length - 1) ((level + 1) * per)
            for j in first..last do
                let weight = float (per - abs (j - level * per)) * (if j % (Steps * per) = 0 then 0.5 else 1.0)
                sum <- sum + weight * values[j]
                total <- total + weight
            sum / total)

    /// ln f on the rays of `lattice`, at a whole number of samples to a step.
    let private logTraces (job: Job) (dix: Grid) (lattice: Axis) : float[][] =
        let time, thin = dix.Vertical, LocalFit.resampling dix.X lattice
        let count = Steps * max 4 (time.Count / Steps + 1)
        job.Init(
            count + 1,
            fun j -> RayFronts.dixAt dix (time.Last * float j / float count) |> Array.map log |> LocalFit.apply thin
        )
        |> Array.transpose

    /// The equation above by finite volumes, around every level but the last of every ray but the outermost.
    let private geometry (logs: float[][]) (step: float) (spacing: float) (depth: float) : seq<Equation> =
        let f = logs |> Array.map (Array.map exp >> atLevels)
        let flux =
            Array.pairwise logs
            |> Array.map (fun (a, b) -> atLevels (Array.map2 (fun p q -> 0.5 * (exp p + exp q) * (q - p)) a b))
        seq {
            for ray in 1 .. logs.Length - 2 do
                for level in 0 .. Steps - 1 do
                    let own = f[ray][level]
                    let scale = depth * depth / own
                    let toward (other: int) = scale * 2.0 / (own + f[ray][other]) / (step * step)
                    let beside (other: int) = scale * 0.5 * (own + f[other][level]) / (spacing * spacing)
                    // Nothing flows through the surface, whose cell is half as deep.
                    let up = if level = 0 then 0.0 else toward (level - 1)
                    let down = (if level = 0 then 2.0 else 1.0) * toward (level + 1)
                    let left, right = beside (ray - 1), beside (ray + 1)
                    {
                        Terms = [|
                            struct (level - 1, ray, up)
                            struct (level + 1, ray, down)
                            struct (level, ray - 1, left)
                            struct (level, ray + 1, right)
                            struct (level, ray, -(up + down + left + right))
                        |]
                        Constant = scale * (flux[ray][level] - flux[ray - 1][level]) / (spacing * spacing)
                    }
        }

    /// The slope and the curvature of ln v along the wavefronts, whose rays are `spacing` depths apart.
    let private roughness (logs: float[][]) (spacing: float) : seq<Equation> =
        let means = Array.map atLevels logs
        let slope = Vectors.scale (SlopeShare / spacing) [| -1.0; 1.0 |]
        let curvature = Vectors.scale (1.0 / (spacing * spacing)) [| 1.0; -2.0; 1.0 |]
        seq {
            for taps in [ slope; curvature ] do
                for first in 0 .. logs.Length - taps.Length do
                    for level in 1..Steps do
                        {
                            Terms = taps |> Array.mapi (fun k tap -> struct (level, first + k, tap))
                            Constant = taps |> Array.mapi (fun k tap -> tap * means[first + k][level]) |> Array.sum
                        }
        }

    /// Too strong a penalty loses real detail and too weak a one amplifies noise, so the weight is that whose result
    /// differs least from the next stronger one's.
    let private solve (job: Job) (dix: Grid) (lattice: Axis) (depth: float) : Fit =
        let logs, rays = logTraces job.Silent dix lattice, lattice.Count
        let misfit, data = normal rays (geometry logs (0.5 * dix.Vertical.Last / float Steps) lattice.Step depth)
        let penalty, prior = normal rays (roughness logs (lattice.Step / depth))
        let fit (rung: int) =
            let square = weights[rung] * weights[rung]
            Banded.solve (Banded.factorise (Banded.add misfit square penalty)) (Vectors.add data square prior)
        let fits = job.Init(weights.Length, fit)
        let change (rung: int) =
            let size = Vectors.norm (Vectors.add fits[rung + 1] -1.0 fits[rung])
            if Double.IsNaN size then infinity else size
        let best = [ 0 .. weights.Length - 2 ] |> List.minBy change
        let weaker = if best > 0 && change (best - 1) < infinity then best - 1 else best + 1
        let spread = LocalFit.resampling lattice dix.X
        let planes (value: int -> float) =
            Array.init (Steps + 1) (fun level ->
                Array.init rays (fun ray -> if level = 0 then 0.0 else value (ray * Steps + level - 1))
                |> LocalFit.apply spread)
        let gap (rung: int) (i: int) = abs (fits[rung][i] - fits[best][i])
        {
            LogSpreading = planes (fun i -> fits[best][i])
            Change = planes (gap (best + 1))
            Doubt = planes (fun i -> 0.5 * (gap (best + 1) i + gap weaker i))
        }

    /// The rays that go with w, given by level and then by trace: v = f exp(w) and ∂θ/∂τ = −f ∂(ln v)/∂γ.
    let private raysOf (job: Job) (dix: Grid) (w: float[][]) : RayTable =
        let time, table, slope = dix.Vertical, RayTable(dix.Vertical, Surface.Of dix), LocalFit.slope dix.X
        let spreading (row: int) =
            let position = float Steps * float row / float (time.Count - 1)
            let k = Math.Clamp(int position, 1, Steps - 2)
            Array.init dix.X.Count (fun i ->
                Interpolation.cubicBetween (w[k - 1][i]) (w[k][i]) (w[k + 1][i]) (w[k + 2][i]) (position - float k))
        let logSpreading = job.Silent.Init(time.Count, spreading)
        let logVelocity =
            logSpreading |> Array.mapi (fun row -> Array.mapi (fun i own -> own + log (float dix[row, i])))
        let trace (ray: int) =
            let mutable angle, turnedBefore = 0.0, 0.0
            let mutable shift, before = Vector3D(), Vector3D()
            for row in 0 .. time.Count - 1 do
                let v, share = exp (logVelocity[row][ray]), (if row = 0 then 0.0 else 0.25 * time.Step)
                let turning = -float dix[row, ray] * LocalFit.sum slope[ray] logVelocity[row] 0
                angle <- angle + share * (turnedBefore + turning)
                let motion = v * Vector3D(sin angle, 0.0, cos angle)
                shift <- shift + share * (before + motion)
                turnedBefore <- turning
                before <- motion
                table.Set(row, ray, shift, v, exp (logSpreading[row][ray]))
        job.For(dix.X.Count, trace)
        table

    /// The rays of a section that starts at time zero.
    let trace (job: Job) (dix: Grid) : Traced =
        let time, x = dix.Vertical, dix.X
        let depth, length = 0.5 * time.Last * Array.averageBy float dix.Data, x.Last - x.First
        let count = min (min x.Count MostRays) (int (min 1e6 (RaysPerDepth * length / depth)) + 1)
        let fit =
            if count < FewestRays then
                let zeros = Array.create (Steps + 1) (Array.zeroCreate x.Count)
                { LogSpreading = zeros; Change = zeros; Doubt = zeros }
            else
                let lattice =
                    if count = x.Count then
                        x
                    else
                        Axis(x.Quantity, x.First, length / float (count - 1), count)
                solve (job.Part(0.0, 0.9)) dix lattice depth
        let parted (level: int) =
            let ray = Seq.init x.Count id |> Seq.maxBy (fun i -> fit.Change[level][i])
            if fit.Change[level][ray] <= LinearSpreading.Disagreement then
                None
            else
                Some {
                    Row = level * (time.Count - 1) / Steps
                    Ray = ray
                    Reason = ConversionStop.Unstable
                }
        let known = seq { 0..Steps } |> Seq.tryPick parted |> Option.defaultValue Failure.none
        let table = raysOf (job.Part(0.9, 1.0)) dix fit.LogSpreading
        {
            Table = table
            Failure = table.Inspect(job, MostSpreading, known)
            Cutoff = 0.0
            Doubt = Some(Traced.doubt (time.Last / float Steps) (Surface.Of dix) fit.Doubt)
        }
