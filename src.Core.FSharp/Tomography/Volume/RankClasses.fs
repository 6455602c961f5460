namespace Seismic.Core.Tomography

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Migration

/// The traces of one class around a place.
[<Struct>]
type internal LocalClass = {
    Class: int
    Sector: int
    /// Their RMS half-offset.
    Half: float
    /// The mean of their squared half-offsets as complex numbers. Half of its phase is their azimuth.
    Moment: Complex
    /// The share of the ground that they cover, and the share of the image that they make.
    Covered: float
    Weight: float
}

/// The classes in which a 3-D survey is migrated for picking. A class of absolute offset has holes wherever the lines of stations are
/// far away, and a hole turns the phase of the image. So in each bin the traces are dealt by their rank in offset, and every class
/// covers the whole survey once. Its offset then varies from place to place, which does no harm once the gathers are flat.
/// With `byAzimuth`, a survey of all azimuths is first parted into two sectors.
[<Sealed>]
type internal RankClasses(area: Area, byAzimuth: bool) =
    static let mostClasses = 12

    /// There are so many classes for each trace of a usual bin, so that few bins lack one.
    static let filled = 0.75

    /// Azimuths are narrow if the mean of their doubled directions is longer than this.
    static let narrow = 0.7

    let moment (trace: int) =
        let lag = Spreads.between area.Places[trace].Source area.Places[trace].Receiver
        0.25 * Complex(lag.X, lag.Y) * Complex(lag.X, lag.Y)

    let sectors =
        let all = Seq.init area.Places.Length moment
        if byAzimuth && (Seq.reduce (+) all).Magnitude < narrow * Seq.sumBy Complex.Abs all then
            2
        else
            1

    /// The doubled direction of the first sector's middle. The two lie where the long offsets gather, which in a square patch is the
    /// diagonals, so that a class is as nearly of one azimuth as it can be.
    let middle =
        let turns = Seq.init area.Places.Length moment |> Seq.map (fun own -> own * own) |> Seq.reduce (+)
        Complex.FromPolarCoordinates(1.0, 0.5 * turns.Phase)

    let sectorOf (trace: int) = if sectors = 2 && (moment trace / middle).Real < 0.0 then 1 else 0

    /// So many bins along each side are dealt together.
    let merged = Rounding.up (sqrt (float mostClasses / float (max 1 area.NominalFold)))

    let ranks =
        Math.Clamp(int (filled * float (merged * merged * area.NominalFold) / float sectors), 1, mostClasses / sectors)

    /// Each trace's class, and the bins that it stands for.
    let classes, shares = Array.zeroCreate<byte> area.Places.Length, Array.zeroCreate<float32> area.Places.Length

    do
        for xs in Array.chunkBySize merged [| 0 .. area.X.Count - 1 |] do
            for ys in Array.chunkBySize merged [| 0 .. area.Y.Count - 1 |] do
                let traces = Array.allPairs xs ys |> Array.collect (fun (i, j) -> area.Cmps[i * area.Y.Count + j])
                for sector, own in traces |> Array.groupBy sectorOf do
                    own
                    |> Array.sortBy (fun trace -> struct (area.Places[trace].Offset, trace))
                    |> Array.indexed
                    |> Array.groupBy (fun (rank, _) -> ranks * (2 * rank + 1) / (2 * own.Length))
                    |> Array.iter (fun (rank, members) ->
                        for _, trace in members do
                            classes[trace] <- byte (sector * ranks + rank)
                            shares[trace] <- float32 (xs.Length * ys.Length) / float32 members.Length)

    member _.Classes: TraceClasses = {
        Count = sectors * ranks
        Of = fun trace -> int classes[trace]
        Measure = Some(fun trace -> float shares[trace] * area.X.Step * area.Y.Step)
    }

    /// The classes that have traces within a distance of a place, by increasing offset.
    member _.Around(place: Vector3D, reach: float) : LocalClass[] =
        let count = sectors * ranks
        let covered, squares, moments = Array.zeroCreate count, Array.zeroCreate count, Array.zeroCreate<Complex> count
        let weights = Array.zeroCreate<float> count
        let indices (axis: Axis) (at: float) =
            let side, centre = Rounding.up (reach / axis.Step), Rounding.nearest (axis.IndexOf at)
            [| centre - side .. centre + side |]
        let bins = Array.allPairs (indices area.X place.X) (indices area.Y place.Y)
        for i, j in bins do
            if i >= 0 && i < area.X.Count && j >= 0 && j < area.Y.Count then
                let traces = area.Cmps[i * area.Y.Count + j]
                for trace in traces do
                    let k, share, own = int classes[trace], float shares[trace], moment trace
                    weights[k] <- weights[k] + 1.0 / float (traces.Length * bins.Length)
                    covered[k] <- covered[k] + share
                    squares[k] <- squares[k] + share * own.Magnitude
                    moments[k] <- moments[k] + share * own
        [|
            for k in 0 .. count - 1 do
                if covered[k] > 0.0 then
                    {
                        Class = k
                        Sector = k / ranks
                        Half = sqrt (squares[k] / covered[k])
                        Moment = moments[k] / covered[k]
                        Covered = covered[k] / float bins.Length
                        Weight = weights[k]
                    }
        |]
        |> Array.sortBy _.Half

    /// Gathers of absolute offset without holes, about a wavelength apart on an image's axes. Each class goes to the offset that it has
    /// within two wavelengths, with the amplitude of the whole image. An offset that none has is blank.
    member this.Gathering(wavelength: float, y: Axis, x: Axis) : Gathering =
        let offsets = (VolumeMigration.ByOffset area).Offsets
        let shares (place: Vector3D) = [|
            for slot, own in
                this.Around(place, 2.0 * wavelength) |> Array.groupBy (fun k -> offsets.Nearest(2.0 * k.Half)) do
                for k in own ->
                    {
                        From = k.Class
                        Slot = slot
                        Gain = float32 (1.0 / (own |> Array.sumBy _.Weight))
                    }
        |]
        {
            Classes = { this.Classes with Measure = None }
            Offsets = offsets
            Shares = shares
            EveryY = max 1 (Rounding.up (wavelength / y.Step))
            EveryX = max 1 (Rounding.up (wavelength / x.Step))
        }
