namespace Seismic.Core.Migration

open System
open System.Numerics

/// One fraction A Z/(1 + B Z) of an approximation to √(1 + Z) − 1.
[<Struct>]
type internal PadeTerm = { A: Complex; B: Complex }

/// Complex Padé approximations of the vertical wavenumber k √(1 + Z), where Z = −sin²θ (Amazonas et al., 2007).
[<RequireQualifiedAccess>]
module internal Pade =
    /// The fractions for a branch cut rotated by `rotation` radians. The constant term is taken as 1, which makes
    /// vertical waves exact.
    let terms (count: int) (rotation: float) : PadeTerm[] =
        let turn (share: float) = Complex.FromPolarCoordinates(1.0, -share * rotation)
        Array.init count (fun index ->
            let angle = float (index + 1) * Math.PI / float (2 * count + 1)
            let a, b = 2.0 * sin angle ** 2.0 / float (2 * count + 1), cos angle ** 2.0
            let d = Complex.One + b * (turn 1.0 - Complex.One)
            { A = a * turn 0.5 / (d * d); B = b * turn 1.0 / d })

    /// What the fractions add to the vertical wavenumber, in units of k, after a phase shift at `ratio` times the
    /// velocity and a thin lens. Plain finite differences have a ratio of 0.
    ///
    /// With p the ratio, the target is √(1 + Z) − √(1 + p²Z)/p + 1/p − 1. Each A becomes (1 − p) A, and each B becomes
    /// λB + (1 + p + p² − λ)/4 with λ² = 1 − p² + p⁴. One term then matches the target's series through Z², as in
    /// Ristow and Rühl (1994), and more terms match it through Z³.
    let correction (terms: PadeTerm[]) (ratio: float) (z: float) : Complex =
        let spread = sqrt (1.0 - ratio ** 2.0 + ratio ** 4.0)
        let shift = 0.25 * (1.0 + ratio + ratio * ratio - spread)
        let mutable sum = Complex.Zero
        for term in terms do
            sum <- sum + (1.0 - ratio) * z * term.A / (Complex.One + z * (spread * term.B + Complex(shift, 0.0)))
        sum

    /// The fastest growth of any propagating wave, in nepers per radian of vertical phase.
    let growth (terms: PadeTerm[]) (ratios: float list) : float =
        let mutable most = 0.0
        for ratio in ratios do
            for k in 0..200 do
                most <- max most -(correction terms ratio (-float k / 200.0)).Imaginary
        most
