namespace Seismic.Core.Modelling

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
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

    /// The pressure. A line source's wave is the half integral of its wavelet, so the source is the Ricker wavelet's half
    /// derivative and arrivals are zero-phase. They spread as from a line: at a wavelength, the peak is about 1.
    let traces (job: Job) (survey: AcousticSurvey) (time: Axis) (positions: ImmutableArray<TracePosition>) : Gather =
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
        let medium = WaveMedium(mesh, WaveMesh.sample -2.0 mesh velocity, Option.map relative survey.Density)
        // A period more than the record keeps the cut end of a trace out of it.
        let steps = Axis.Covering(Quantity.Time, -lead / frequency, time.Last + 1.0 / frequency, mesh.Step)
        let wavelet =
            WaveShots.pulse steps (fun stepped ->
                let f = TimeDispersion.felt steps stepped
                4.0 * Math.PI * Wavelet.spectrum survey.Frequency steps f * Complex.Sqrt(Complex(0.0, f / frequency)))
        let shoot (fields: WaveFields) (index: int) =
            let source, members = shots[index]
            let spread = {
                Source = source
                Receivers = members |> Array.map (fun i -> float positions[i].ReceiverX)
                Depth = depth
                Aperture = aperture
            }
            WaveShot(job, fields, medium, spread, wavelet).Record()
            |> Array.collect (TimeDispersion.remove steps (silent * frequency) >> WaveShots.retimed steps time)
        let samples = Array.zeroCreate (Grid.SizeOf [ time; Axis(Quantity.Index, 1.0, 1.0, positions.Length) ])
        for (_, members), made in Array.zip shots (WaveShots.map job shots.Length shoot) do
            members |> Array.iteri (fun k i -> Array.Copy(made, k * time.Count, samples, i * time.Count, time.Count))
        Gather.Own(time, positions, samples)
