namespace Seismic.Core.Conversion

open System
open MathNet.Numerics.LinearAlgebra
open Seismic.Core

/// How velocities in time depend on azimuth (Valente, 2013, section 3.3.1). With g = Q₁ᵀQ₁ the metric of the image
/// wavefront in surface coordinates and τ one-way time,
///
///     dK/dτ = v² g⁻¹,        τ v²_migration = 1 / uᵀK⁻¹u        along the horizontal unit vector u.
///
/// Index 1 of a matrix is x, and index 2 is y.
[<RequireQualifiedAccess>]
module internal Azimuths =
    let direction (azimuth: float<deg>) : struct (float * float) =
        Require.that (Double.IsFinite(float azimuth)) "An azimuth must be a finite number."
        struct (cos (Units.radians azimuth), sin (Units.radians azimuth))

    let metric (alongX: Vector3D) (alongY: Vector3D) : Matrix2 =
        Matrix2(alongX.Dot alongX, alongX.Dot alongY, alongX.Dot alongY, alongY.Dot alongY)

    /// F in v = F v_Dix along one azimuth (Iversen and Tygel, 2008; Valente, 2013, eq. 3.40), which is Q in 2-D.
    /// Differentiating 1/uᵀK⁻¹u gives F⁻² = bᵀg⁻¹b, with b = K⁻¹u / uᵀK⁻¹u.
    let spreadingFactor (u: struct (float * float)) (inverseMetric: Matrix2) (k: Matrix2) : float =
        let struct (ux, uy) = u
        let bx, by = k.M22 * ux - k.M12 * uy, k.M11 * uy - k.M12 * ux
        let size = bx * ux + by * uy
        let b = if size > 0.0 then struct (bx / size, by / size) else u
        1.0 / sqrt (inverseMetric.Form(b, b))

    /// The least-squares map from values of uᵀMu along these azimuths to the symmetric M.
    let private formFit (azimuths: float<deg>[]) : float[] -> Matrix2 =
        let row azimuth =
            let struct (c, s) = direction azimuth
            [| c * c; 2.0 * c * s; s * s |]
        let design = CreateMatrix.DenseOfRowArrays(Array.map row azimuths)
        Require.that
            (azimuths.Length >= 3 && design.ConditionNumber() < 100.0)
            "Give one azimuth, or at least three that differ clearly. Opposite azimuths count as one."
        let inverse = design.PseudoInverse().ToRowArrays()
        fun values ->
            let mixed = Numerics.Vectors.dot inverse[1] values
            Matrix2(Numerics.Vectors.dot inverse[0] values, mixed, mixed, Numerics.Vectors.dot inverse[2] values)

    /// From Dix velocities along three or more azimuths, (det dK/dτ)^¼ = v/√det Q₁ (Cameron, Fomel and Sethian, 2007).
    /// The grids start at time zero. From where dK/dτ is not positive definite, the last value continues.
    let combine (job: Job) (azimuths: float<deg>[]) (dix: Grid[]) : Grid * Failure =
        let fit, time = formFit azimuths, dix[0].Vertical
        let combined = Array.zeroCreate dix[0].Data.Length
        let column (ray: int) =
            let start = ray * time.Count
            let integrals = dix |> Array.map (fun grid -> Dix.integrate 2 time (grid.Column(ray).ToArray()))
            let inverses, rates = Array.zeroCreate dix.Length, Array.zeroCreate dix.Length
            let mutable failure = Failure.none
            combined[start] <- dix |> Array.averageBy (fun grid -> grid.Data[start])
            for row in 1 .. time.Count - 1 do
                for i in 0 .. dix.Length - 1 do
                    inverses[i] <- 1.0 / integrals[i][row]
                    rates[i] <- pown (float dix[i].Data[start + row] * inverses[i]) 2
                // dK/dτ = −K (dK⁻¹/dτ) K.
                let inverse, rate = fit inverses, fit rates
                let value = sqrt (sqrt rate.Determinant / inverse.Determinant)
                if failure.Row > row && not (rate.M11 > 0.0 && VelocityLimits.possible value) then
                    failure <- { Row = row; Ray = ray; Reason = ConversionStop.AzimuthsDisagree }
                combined[start + row] <- if failure.Row > row then float32 value else combined[start + row - 1]
            failure
        let failure = job.Init(dix[0].ColumnCount, column) |> Array.reduce Failure.earlier
        Grid.Own(Quantity.Velocity, dix[0].Axes, combined), failure
