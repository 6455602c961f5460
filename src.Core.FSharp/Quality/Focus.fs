namespace Seismic.Core.Quality

open Seismic.Core

/// The coherent energy in a patch of the gathers, and the part of it that is flat.
[<Struct>]
type internal Focused = {
    /// All the energy, with that of noise.
    Energy: float
    Reflected: float
    Explained: float
} with

    static member Zero: Focused = { Energy = 0.0; Reflected = 0.0; Explained = 0.0 }

    member this.Plus(other: Focused) : Focused = {
        Energy = this.Energy + other.Energy
        Reflected = this.Reflected + other.Reflected
        Explained = this.Explained + other.Explained
    }

    static member Sum(parts: Focused[]) : Focused =
        Array.fold (fun (sum: Focused) own -> sum.Plus own) Focused.Zero parts

    /// NaN where under a fifth of the energy is coherent, since chance products of noise then rule.
    member this.Share: float = if 5.0 * this.Reflected > this.Energy then this.Explained / this.Reflected else nan

/// How much of the reflected energy a model explains, whether it was picked or not. An event that is wrongly migrated is still
/// alike in neighbouring offsets. Only one that the model explains is alike in all of them. So the mean product of neighbours is the
/// energy that is reflected, and the mean product of all pairs is that which is explained. Noise adds to neither.
[<RequireQualifiedAccess>]
module internal Focus =
    /// Multiples, converted waves and changes with angle leave up to a third of the energy unexplained in the true velocity.
    let usual = 2.0 / 3.0

    /// Half-offsets beyond this share of the depth are stretched.
    let private widest = 0.75

    /// Among fewer offsets, all pairs are all but neighbours.
    let private fewest = 4

    let private atPoint (gathers: Grid) (column: int) (row: int) : Focused =
        let z, offsets = gathers.Vertical, gathers.Axes[1]
        let mutable sums, neighbours, last = Signal.PairSums.Empty, 0.0, 0.0
        for k in 0 .. offsets.Count - 1 do
            let value = float gathers.Data[(column * offsets.Count + k) * z.Count + row]
            if 0.5 * offsets[k] <= widest * z[row] && value <> 0.0 then
                sums <- sums.With value
                neighbours <- neighbours + value * last
                last <- value
        if sums.Unmuted < float fewest then
            Focused.Zero
        else
            {
                Energy = sums.Squares / sums.Unmuted
                Reflected = neighbours / (sums.Unmuted - 1.0)
                Explained = sums.Shared / (sums.Unmuted * (sums.Unmuted - 1.0))
            }

    /// The patches around these centres, by x and then by depth, of gathers on (depth, absolute offset, x).
    let measure (job: Job) (z: Axis) (x: Axis) (gathers: Grid) : Focused[][] =
        let block (index: int) =
            let sums = Array.create z.Count Focused.Zero
            for column in 0 .. gathers.X.Count - 1 do
                if abs (x.IndexOf gathers.X[column] - float index) <= 0.5 + Rounding.slack then
                    for row in 0 .. gathers.Vertical.Count - 1 do
                        let at = z.Nearest gathers.Vertical[row]
                        sums[at] <- sums[at].Plus(atPoint gathers column row)
            sums
        job.Silent.Init(x.Count, block)

    /// A stretch of the line is so many patches long, which is about half a spread. Single patches are too noisy to judge.
    let private stretch = 3

    /// A patch with less than this share of the mean energy may hold only the swings of migration.
    let private faintest = 0.1

    /// The explained share of each patch, pooled along its stretch. It is the median with the patches above and below, since one
    /// multiple in quiet rock says nothing of the model.
    let shares (patches: Focused[][]) : float[][] =
        let all = Array.concat patches
        let usual = (Focused.Sum all).Reflected / float all.Length
        let ofStrong (some: Focused[]) =
            let sum = Focused.Sum some
            if sum.Reflected > faintest * usual * float some.Length then sum.Share else nan
        patches
        |> Array.mapi (fun block own ->
            let beside = patches[max 0 (block - stretch / 2) .. block + stretch / 2]
            let pooled = Array.init own.Length (fun row -> beside |> Array.map (fun other -> other[row]) |> ofStrong)
            pooled
            |> Array.mapi (fun row _ ->
                let around = pooled[max 0 (row - 1) .. row + 1] |> Array.filter System.Double.IsFinite
                if around.Length = 3 then Statistics.median around else nan))

    /// Of the shares under some stretches, the least median, so that bright shallow reflections do not hide what lies below.
    let least (stretches: float[][]) : float =
        match stretches |> Array.map (Array.filter System.Double.IsFinite) |> Array.filter (Array.isEmpty >> not) with
        | [||] -> nan
        | known -> known |> Array.map Statistics.median |> Array.min
