namespace Seismic.Core.Modelling

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Waves

/// An acoustic earth and how it is shot.
type AcousticSurvey = {
    /// The velocity. Beyond its grid the edges continue, and nothing returns from below it.
    Velocity: DepthVelocity
    /// The density on (depth, x), in any unit; constant if there is none.
    Density: Grid option
    /// Whether depth 0 is a free surface, which gives ghosts and surface multiples.
    FreeSurface: bool
    /// The depth of the sources and the receivers.
    StationDepth: float<m>
    /// The peak frequency of the Ricker wavelet.
    Frequency: float<Hz>
}

/// Shots by the two-way acoustic wave equation.
[<RequireQualifiedAccess>]
module AcousticModelling =
    /// At this multiple of its peak frequency, a Ricker wavelet has a fifth of its amplitude.
    let private highest = 2.0

    /// The wavelet starts so many periods before its peak.
    let private lead = 2.0

    /// Beyond this multiple of its peak frequency, the wavelet has nothing that a float can hold beside its peak.
    let private silent = 4.5

    let private densityRatio (density: Grid) : float =
        density.Vertical.Expect(Quantity.Depth, "density")
        Require.that
            (density.Axes.Length = 2 && density.Data |> Array.forall (fun rho -> rho > 0.0f && Single.IsFinite rho))
            "A density must be a section of positive numbers."
        let ratio = float (Array.max density.Data / Array.min density.Data)
        Require.that
            (ratio <= WaveMesh.widestDensities)
            $"The densities differ by a factor of {ratio:G3}, and the limit is {WaveMesh.widestDensities}. For air, use the free surface."
        ratio

    /// The medium of a survey on its mesh, the times of the steps, and each shot's stations and traces.
    type private Staged = { Medium: WaveMedium; Steps: Axis; Shots: (WaveSpread * int[])[] }

    let private stage (survey: AcousticSurvey) (time: Axis) (positions: ImmutableArray<TracePosition>) : Staged =
        time.Expect(Quantity.Time, "axis of the traces")
        Require.positive "peak frequency" survey.Frequency
        Require.that (positions.Length > 0) "Modelling needs at least one trace."
        let velocity, frequency, depth = survey.Velocity.Grid, float survey.Frequency, float survey.StationDepth
        let bottom = velocity.Vertical.Last
        Require.within "depth of the stations" 0.0 bottom depth
        Require.that
            (depth > 0.0 || not survey.FreeSurface)
            "There is no pressure on a free surface. Put the stations below it."
        let shots = [| 0 .. positions.Length - 1 |] |> Array.groupBy (fun i -> float positions[i].SourceX)
        let stations = [|
            for p in positions do
                yield! [ float p.SourceX; float p.ReceiverX ]
        |]
        Require.that (Array.forall Double.IsFinite stations) "Every trace position must be finite."
        let aperture = 0.5 * bottom
        let mesh =
            WaveMesh.over
                velocity
                (survey.Density |> Option.fold (fun _ -> densityRatio) 1.0)
                1.0
                survey.FreeSurface
                (highest * frequency)
                (Array.min stations - aperture, Array.max stations + aperture, bottom)
        let relative (density: Grid) =
            let least = Array.min density.Data
            WaveMesh.sample
                1.0
                mesh
                (Grid.Own(density.Quantity, density.Axes, density.Data |> Array.map (fun rho -> rho / least)))
        let spreadOf (source: float, members: int[]) =
            let receivers = members |> Array.map (fun i -> float positions[i].ReceiverX)
            { Source = source; Receivers = receivers; Depth = depth; Aperture = aperture }, members
        {
            Medium = WaveMedium(mesh, WaveMesh.sample -2.0 mesh velocity, Option.map relative survey.Density)
            // A period more than the record keeps the cut end of a trace out of it.
            Steps = Axis.Covering(Quantity.Time, -lead / frequency, time.Last + 1.0 / frequency, mesh.Step)
            Shots = Array.map spreadOf shots
        }

    /// A line source's wave is the half integral of its wavelet, so the source is the Ricker wavelet's half derivative.
    let private source (survey: AcousticSurvey) (steps: Axis) (f: float) : Complex =
        4.0
        * Math.PI
        * Wavelet.spectrum survey.Frequency steps f
        * Complex.Sqrt(Complex(0.0, f / float survey.Frequency))

    /// The samples of all traces, from what `shoot` gives for each shot.
    let private collect
        (job: Job)
        (staged: Staged)
        (time: Axis)
        (shoot: WaveFields -> WaveSpread -> float32[])
        : float32[] =
        let count = staged.Shots |> Array.sumBy (snd >> Array.length)
        let samples = Array.zeroCreate (Grid.SizeOf [ time; Axis(Quantity.Index, 1.0, 1.0, count) ])
        let all = WaveShots.map job staged.Shots.Length (fun fields k -> shoot fields (fst staged.Shots[k]))
        for (_, members), made in Array.zip staged.Shots all do
            members |> Array.iteri (fun k i -> Array.Copy(made, k * time.Count, samples, i * time.Count, time.Count))
        samples

    /// The pressure. Arrivals are zero-phase, and spread as from a line: at a wavelength, the peak is about 1.
    let traces (job: Job) (survey: AcousticSurvey) (time: Axis) (positions: ImmutableArray<TracePosition>) : Gather =
        let staged = stage survey time positions
        let steps = staged.Steps
        let wavelet = WaveShots.pulse steps (TimeDispersion.felt steps >> source survey steps)
        let shoot (fields: WaveFields) (spread: WaveSpread) =
            WaveShot(job, fields, staged.Medium, spread, wavelet).Record()
            |> Array.collect (
                TimeDispersion.remove steps (silent * float survey.Frequency) >> WaveShots.retimed steps time
            )
        Gather.Own(time, positions, collect job staged time shoot)

    /// Born modelling: the change of `traces`, trace after trace, for a small change of ln v on (z, x), with depth varying
    /// fastest. Its adjoint, which is exact, is a reverse-time migration. Unlike `traces` it leaves in the error of the time
    /// steps, which makes the peak frequency up to 0.1% too fast. Collective.
    let born
        (job: Job)
        (survey: AcousticSurvey)
        (z: Axis)
        (x: Axis)
        (time: Axis)
        (positions: ImmutableArray<TracePosition>)
        : ILinearOperator =
        z.Expect(Quantity.Depth, "vertical axis of the change")
        x.Expect(Quantity.Distance, "horizontal axis of the change")
        let staged = stage survey time positions
        let mesh, steps = staged.Medium.Mesh, staged.Steps
        Require.that
            (z.Last <= mesh.Bottom + z.Step)
            $"The change reaches {z.Last:G6} m, below the velocity's last depth of {mesh.Bottom:G6} m."
        Require.that
            (x.First <= mesh.X.Last && x.Last >= mesh.X.First)
            $"The change lies at x = {x} m, outside the survey."
        let wavelet, retiming = WaveShots.pulse steps (source survey steps), Regridding.cubic steps time
        let shot (fields: WaveFields) (spread: WaveSpread) = WaveShot(job, fields, staged.Medium, spread, wavelet)
        let forward (change: float[]) =
            Require.that (Array.forall Double.IsFinite change) "The change of ln v must be finite."
            let grid = Grid.Own(Quantity.Amplitude, [ mesh.Z; mesh.X ], Array.map float32 change)
            collect job staged time (fun fields spread ->
                (shot fields spread).Scatter grid
                |> Array.collect (Array.map float >> retiming.Forward >> Array.map float32))
            |> Array.map float
        let adjoint (data: float[]) =
            let image (fields: WaveFields) (k: int) =
                let spread, members = staged.Shots[k]
                let sent (trace: int) =
                    retiming.Adjoint(Array.sub data (trace * time.Count) time.Count) |> Array.map float32
                (shot fields spread).Image(1, fun _ -> Array.map sent members)
            (fst (WaveShots.sum job mesh staged.Shots.Length image)).Data |> Array.map float
        LinearOperator.create (mesh.Z.Count * mesh.X.Count) (time.Count * positions.Length) forward adjoint
        |> LinearOperator.after (Regridding.section (Regridding.mean z mesh.Z) (Regridding.mean x mesh.X))
