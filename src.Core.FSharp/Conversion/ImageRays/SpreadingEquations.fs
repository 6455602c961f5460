namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// An image wavefront, as planes of values over the rays. The velocity is exp(LogFactor) times the one in time.
[<NoComparison; NoEquality>]
type internal FrontShape = {
    LogFactor: float[]
    /// ln Q, or ln det Q in a volume.
    LogSpreading: float[]
    /// The horizontal components of the rays' direction.
    DirectionX: float[]
    DirectionY: float[]
}

/// The evolution of an image wavefront with one-way time. A state is a set of planes.
[<NoComparison; NoEquality>]
type internal FrontEquations = {
    Start: float[][]
    /// From the plane of ln f and a state, fills in the state's rate of change.
    Rate: float[] -> float[][] -> float[][] -> unit
    Shape: float[][] -> FrontShape
}

/// The geometry of an image wavefront whose velocity f in time is known. Wavenumber k grows as exp(kz), so the turning
/// of the rays passes through a low-pass filter.
[<RequireQualifiedAccess>]
module internal SpreadingEquations =
    /// With w = ln Q, θ the angle from the vertical and γ the surface position, the equations are linear:
    ///
    ///     ∂w/∂τ = f ∂θ/∂γ        ∂θ/∂τ = −f ∂(ln f + w)/∂γ
    let line (surface: Surface) (lowPass: PlaneMap) : FrontEquations =
        let n, slope = surface.Count, LocalFit.slope surface.X
        let logVelocity, turning = Array.zeroCreate n, Array.zeroCreate n
        let rate (logDix: float[]) (state: float[][]) (change: float[][]) =
            let w, angle = state[0], state[1]
            for i in 0 .. n - 1 do
                logVelocity[i] <- logDix[i] + w[i]
            for i in 0 .. n - 1 do
                let f = exp logDix[i]
                change[0][i] <- f * LocalFit.sum slope[i] angle 0
                turning[i] <- -f * LocalFit.sum slope[i] logVelocity 0
            lowPass.Apply(turning, change[1])
        let shape (state: float[][]) =
            let w = Array.copy state[0]
            {
                LogFactor = w
                LogSpreading = w
                DirectionX = state[1] |> Array.map (fun angle -> sin (Math.Clamp(angle, -1.5, 1.5)))
                DirectionY = Array.zeroCreate n
            }
        {
            Start = Array.init 2 (fun _ -> Array.zeroCreate n)
            Rate = rate
            Shape = shape
        }

    /// Where the normal n, the tangents Tᵢ = ∂x/∂γᵢ and the matrix K begin among the planes of a volume's state.
    [<Literal>]
    let private Normal = 0

    [<Literal>]
    let private TangentX = 3

    [<Literal>]
    let private TangentY = 6

    [<Literal>]
    let private Integral = 9

    let inline private load (planes: float[][]) (first: int) (i: int) =
        Vector3D(planes[first][i], planes[first + 1][i], planes[first + 2][i])

    let inline private store (planes: float[][]) (first: int) (i: int) (value: Vector3D) =
        planes[first][i] <- value.X
        planes[first + 1][i] <- value.Y
        planes[first + 2][i] <- value.Z

    /// The same geometry in 3-D, with gᵢⱼ = Tᵢ·Tⱼ and v = F f:
    ///
    ///     ∂n/∂τ = −gⁱʲ (∂v/∂γⱼ) Tᵢ        ∂Tᵢ/∂τ = v ∂n/∂γᵢ − (Tᵢ·∂n/∂τ) n        ∂K/∂τ = v² g⁻¹
    ///
    /// F is that of `azimuth` if f was measured along one, and otherwise (det g)^¼.
    let volume (azimuth: float<deg> option) (surface: Surface) (lowPass: PlaneMap) : FrontEquations =
        let n, slopeY, slopeX = surface.Count, LocalFit.slope surface.Y, LocalFit.slope surface.X
        let planes count : float[][] = Array.init count (fun _ -> Array.zeroCreate n)
        let byX, byY, turning, logVelocity = planes 4, planes 4, planes 3, Array.zeroCreate n
        let u = Azimuths.direction (defaultArg azimuth 0.0<deg>)
        let metricAt (state: float[][]) (i: int) = Azimuths.metric (load state TangentX i) (load state TangentY i)
        let logFactor (state: float[][]) (i: int) =
            if azimuth.IsSome then
                let k = load state Integral i
                log (Azimuths.spreadingFactor u (metricAt state i).Inverse (Matrix2(k.X, k.Y, k.Y, k.Z)))
            else
                0.25 * log (metricAt state i).Determinant
        let rate (logDix: float[]) (state: float[][]) (change: float[][]) =
            for i in 0 .. n - 1 do
                logVelocity[i] <- logDix[i] + logFactor state i
            for field in 0..3 do
                let values = if field = 3 then logVelocity else state[Normal + field]
                LocalFit.alongX slopeX surface.Y.Count values byX[field]
                LocalFit.alongY slopeY surface.X.Count values byY[field]
            for i in 0 .. n - 1 do
                let v, inverse = exp logVelocity[i], (metricAt state i).Inverse
                let alongX = inverse.M11 * byX[3][i] + inverse.M12 * byY[3][i]
                let alongY = inverse.M21 * byX[3][i] + inverse.M22 * byY[3][i]
                store turning 0 i (-v * (alongX * load state TangentX i + alongY * load state TangentY i))
                store change TangentX i (v * load byX 0 i)
                store change TangentY i (v * load byY 0 i)
                store change Integral i (v * v * Vector3D(inverse.M11, inverse.M12, inverse.M22))
            for field in 0..2 do
                lowPass.Apply(turning[field], change[Normal + field])
            for i in 0 .. n - 1 do
                let normal, smooth = load state Normal i, load change Normal i
                let turn = smooth - smooth.Dot normal * normal
                store change Normal i turn
                store change TangentX i (load change TangentX i - turn.Dot(load state TangentX i) * normal)
                store change TangentY i (load change TangentY i - turn.Dot(load state TangentY i) * normal)
        let shape (state: float[][]) = {
            LogFactor = Array.init n (logFactor state)
            LogSpreading = Array.init n (fun i -> 0.5 * log (metricAt state i).Determinant)
            DirectionX = Array.copy state[Normal]
            DirectionY = Array.copy state[Normal + 1]
        }
        let start = planes 12
        for plane in [ Normal + 2; TangentX; TangentY + 1 ] do
            Array.Fill(start[plane], 1.0)
        { Start = start; Rate = rate; Shape = shape }
