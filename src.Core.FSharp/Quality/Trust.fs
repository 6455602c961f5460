namespace Seismic.Core.Quality

open Seismic.Core

/// Where an image can be believed.
[<RequireQualifiedAccess>]
module internal Trust =
    /// A depth is right if it is out by less than this share of it.
    let tolerable = 0.05

    /// The trust of a depth whose deviation is just tolerable. Any with less is not trusted.
    let enough = MathNet.Numerics.SpecialFunctions.Erf(sqrt 0.5)

    /// The share of the line that must be trusted at a depth for the depth to be.
    let private most = 0.8

    /// The probability that each depth is right, from its deviation on a section or a volume. It is 0 below `deepest` of each x.
    let map (deepest: float -> float) (deviation: Grid) : Grid =
        let z, x = deviation.Vertical, deviation.X
        let perX = deviation.Data.Length / x.Count
        let bottoms = Array.map deepest (x.Coordinates())
        let probability (index: int) (own: float32) =
            let depth = z[index % z.Count]
            if depth > bottoms[index / perX] || System.Single.IsNaN own then
                0.0f
            elif own > 0.0f then
                float32 (MathNet.Numerics.SpecialFunctions.Erf(sqrt 0.5 * tolerable * max 0.0 depth / float own))
            else
                1.0f
        Grid.Own(Quantity.Probability, deviation.Axes, Array.mapi probability deviation.Data)

    /// A stretch of trust that is shorter than this share of the longest is passed over.
    let private slight = 0.25

    /// The top and the base of the first stretch of depth in which most of these columns are trusted; 0 if there is none. Trust that comes
    /// back below a gap does not extend it.
    let stretch (columns: int[]) (trust: Grid) : float * float =
        let z = trust.Vertical
        let isTrusted (i: int) =
            z[i] > 0.0
            && Statistics.quantile (1.0 - most) (columns |> Array.map (fun column -> float trust[i, column])) > enough
        // The length of the trusted stretch that ends at each depth.
        let runs = Array.init z.Count isTrusted |> Array.scan (fun run holds -> if holds then run + 1 else 0) 0
        let least = max 1.0 (slight * float (Array.max runs))
        seq { 1 .. z.Count }
        |> Seq.tryFind (fun k -> float runs[k] >= least && (k = z.Count || runs[k + 1] = 0))
        |> Option.fold (fun _ k -> z[k - runs[k]], z[k - 1]) (0.0, 0.0)
