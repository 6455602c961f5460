namespace Seismic.Core.Quality

open Seismic.Core

/// Whether a model bends waves so much that the first arrival is not the strongest.
[<RequireQualifiedAccess>]
module internal LateralContrast =
    /// Two rays a wavelength apart whose velocities differ by this share meet within about ten wavelengths.
    let strong = 0.1

    /// The change of ln v along one wavelength that a twentieth of the model exceeds.
    let measure (period: float) (model: DepthVelocity) : float =
        let grid = model.Grid
        Statistics.quantile 0.95 [|
            for x in Sweep.some 200 (grid.X.Coordinates()) do
                for z in Sweep.some 100 (grid.Vertical.Coordinates()) do
                    let half = 0.5 * period * grid.At(z, x)
                    abs (log (grid.At(z, x + half) / grid.At(z, x - half)))
        |]
