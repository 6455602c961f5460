namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// A march of the spreading equations, with the cut-off that the input allows.
///
/// Too low a cut-off loses real spreading, and too high a one amplifies noise. Between the two the result hardly
/// depends on the cut-off. So marches are run on a ladder of cut-offs, and the one that differs least from the one
/// below it, for its size, is taken: the quasi-optimality rule, which needs no model of the noise.
[<RequireQualifiedAccess>]
module internal LinearSpreading =
    /// Two regularisations whose velocities differ by more than this fraction have lost hold of the data.
    [<Literal>]
    let Disagreement = 0.15

    /// Errors in a Dix velocity grow with the spreading, so a Q beyond this factor from 1 is not believed.
    [<Literal>]
    let MostSpreading = 4.0

    /// The ratio of neighbouring cut-offs.
    [<Literal>]
    let private Rung = 1.25

    /// The lowest wavenumber times the depth. It grows tenfold, which any usable input bears.
    [<Literal>]
    let private LeastGrowth = 2.34

    /// A march whose change from the rung below is under this share of its size has settled.
    [<Literal>]
    let private Settled = 0.05

    /// Changes within this factor of the least are as good as it.
    [<Literal>]
    let private NearlyLeast = 1.2

    /// A filter, and how its march differs from the one a rung below.
    [<NoComparison; NoEquality>]
    type private Trial = { Filter: LowPass; Change: float; Failure: Failure; Gaps: Grid option }

    /// The depth over which errors grow: the greatest that a vertical stretch reaches.
    let growthDepth (dix: Grid) : float =
        Seq.init dix.ColumnCount (fun i -> 0.5 * Array.last (Dix.integrate 1 dix.Vertical (dix.Column(i).ToArray())))
        |> Seq.max

    /// Cut-offs from 2.3 to 22 over the depth, as far as the traces are close enough. Polynomial ends amplify noise, so
    /// they are tried only at the high cut-offs that clean input allows, and count only where the march has settled.
    let private ladders (dix: Grid) (wavelength: float option) : LowPass[] list =
        let depth, surface = growthDepth dix, Surface.Of dix
        let spacing = if surface.Y.Count > 1 then min surface.X.Step surface.Y.Step else surface.X.Step
        let ladder mirrored (rungs: int list) =
            match wavelength with
            | Some length -> [|
                for k in [ -2; 0 ] -> { Wavenumber = 2.0 * Math.PI / length * pown Rung k; Mirrored = mirrored }
              |]
            | None -> [|
                for k in rungs do
                    let filter = { Wavenumber = LeastGrowth * pown Rung k / depth; Mirrored = mirrored }
                    if k = 0 || filter.Width >= 1.3 * spacing then filter
              |]
        [ ladder true [ 0..9 ]; ladder false [ 5..10 ] ]

    let private compare
        (march: SpreadingMarch)
        (dix: Grid)
        (below: LowPass, lower: float[][])
        (filter: LowPass, upper: float[][])
        =
        let lattice, surface = march.Lattice below, Surface.Of dix
        let map = PlaneMap.Resampling(march.Lattice filter, lattice)
        let gaps = Array.init (min lower.Length upper.Length) (fun k -> Vectors.add (map.Apply upper[k]) -1.0 lower[k])
        let size (planes: float[][]) = sqrt (planes |> Array.averageBy (fun w -> Vectors.dot w w / float w.Length))
        let failure (k: int) =
            let worst = lattice.Position(Seq.init lattice.Count id |> Seq.maxBy (fun i -> abs (gaps[k][i])))
            {
                Row = k * (dix.Vertical.Count - 1) / (SpreadingMarch.Fronts - 1)
                Ray = surface.X.Nearest worst.X * surface.Y.Count + surface.Y.Nearest worst.Y
                Reason = ConversionStop.Unstable
            }
        {
            Filter = filter
            Gaps = Some(Traced.doubt (dix.Vertical.Last / float (SpreadingMarch.Fronts - 1)) lattice gaps)
            Change = if gaps.Length < SpreadingMarch.Fronts then infinity else size gaps / (size lower + 1e-4)
            Failure =
                gaps
                |> Array.tryFindIndex (Array.exists (fun gap -> abs gap > Disagreement))
                |> Option.fold (fun _ -> failure) Failure.none
        }

    let private choose (job: Job) (march: SpreadingMarch) (dix: Grid) (wavelength: float option) : Trial =
        let filters = ladders dix wavelength |> Array.concat
        // The costliest marches start first, so that the threads finish together.
        let order = Array.sortByDescending _.Wavenumber filters
        let runs = job.Init(order.Length, fun i -> march.Run order[i] |> Seq.map _.LogFactor |> Seq.toArray)
        let run (filter: LowPass) = filter, runs[Array.IndexOf(order, filter)]
        let pairs = Array.pairwise filters |> Array.filter (fun (a, b) -> a.Mirrored = b.Mirrored)
        let trials =
            job.Silent.Init(pairs.Length, fun i -> compare march dix (run (fst pairs[i])) (run (snd pairs[i])))
            |> Array.filter (fun trial -> trial.Filter.Mirrored || trial.Change < Settled)
        if trials.Length = 0 then
            { Filter = filters[0]; Change = 0.0; Failure = Failure.none; Gaps = None }
        else
            // Among changes that are nearly the least, the lowest cut-off is the safest.
            let least = trials |> Array.map _.Change |> Array.min
            trials |> Array.find (fun trial -> trial.Change <= NearlyLeast * least + 1e-5)

    /// The rays of a velocity that starts at time zero. Their doubt is the change from the rung below.
    let trace (job: Job) (azimuth: float<deg> option) (wavelength: float option) (dix: Grid) : Traced =
        let equations = if dix.Axes.Length = 2 then SpreadingEquations.line else SpreadingEquations.volume azimuth
        let march = SpreadingMarch(job, dix, equations)
        let chosen = choose (job.Part(0.0, 0.8)) march dix wavelength
        let table, failure = march.Rays(job.Part(0.8, 1.0), chosen.Filter)
        let known = List.reduce Failure.earlier [ failure; chosen.Failure; march.Unresolved chosen.Filter ]
        {
            Table = table
            Failure = table.Inspect(job, MostSpreading, known)
            Cutoff = 2.0 * Math.PI / chosen.Filter.Wavenumber
            Doubt = chosen.Gaps
        }
