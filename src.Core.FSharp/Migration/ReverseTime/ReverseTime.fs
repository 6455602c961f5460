namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Waves

/// Reverse-time migration of shots: the adjoint of Born modelling, filtered so that it gives reflectivity.
///
/// Waves that travel the same way correlate along their whole path, at wavenumbers near 0. The image's Laplacian removes
/// that, and multiplies a reflection at angle θ by (2ω cos θ / v)² (Zhang and Sun, 2009). A filter of the traces undoes
/// that ω², the ω² of scattering, and the phases of a line source and of a row of receivers.
[<RequireQualifiedAccess>]
module ReverseTime =
    /// Where the sources give less than this share of the usual energy at their depth, the image fades.
    let private dimmest = 0.05

    /// A quarter of the image's greatest depth.
    let internal usualAperture (z: Axis) : float<m> = max 0.0 (0.25 * z.Last) * 1.0<m>

    /// The image on (z, x), in a band. Each shot sees `aperture` beyond its spread. Zero-phase traces give a zero-phase
    /// image, which is divided by the sources' illumination.
    let migrate
        (job: Job)
        (band: Band)
        (aperture: float<m>)
        (z: Axis)
        (x: Axis)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : Grid =
        z.Expect(Quantity.Depth, "vertical axis of the image")
        x.Expect(Quantity.Distance, "horizontal axis of the image")
        Require.within "aperture" 0.0 1e6 aperture
        band.RequireBelowNyquist source.Time
        let high, reach = float band.High, float aperture
        let stations (shot: Shot) = Array.append [| shot.Source |] (shot.Offsets |> Array.map ((+) shot.Source))
        let shots =
            Shots.ofSurvey "Reverse-time migration" geometry source.Positions
            |> Array.filter (fun shot ->
                Array.max (stations shot) + reach > x.First && Array.min (stations shot) - reach < x.Last)
        Require.that (shots.Length > 0) $"No shot lies within the aperture of the image's x, {x} m."
        let all = Array.collect stations shots
        let extent = Array.min all - reach, Array.max all + reach, max 0.0 z.Last
        let mesh = WaveMesh.over velocity.Grid 1.0 1.0 false high extent
        let speeds = WaveMesh.sample -2.0 mesh velocity.Grid
        let medium = WaveMedium(mesh, speeds, None)
        let steps = Axis.Covering(Quantity.Time, -3.0 / high, source.Time.Last, mesh.Step)
        let flat = Band(0.0<Hz>, band.High)
        let wavelet = WaveShots.pulse steps (fun f -> Complex(flat.Response(f * 1.0<Hz>), 0.0))
        // Below a tenth of the top, the filter would mostly raise noise.
        let passed = Band(max band.Low (0.1 * band.High), band.High)
        let shaping (f: float) =
            if f = 0.0 then
                Complex.Zero
            else
                passed.Response(f * 1.0<Hz>) * Complex.Pow(Complex(0.0, -f / high), 1.5) / pown (f / high) 4
        let image (fields: WaveFields) (index: int) =
            let shot, transform = shots[index], TraceSpectrum(source.Time.Count, source.Time.Step)
            let response = transform.Response shaping
            let gather = (source.Read shot.Traces).MapTraces(fun _ trace -> transform.Filter(response, Span trace))
            let spacing = float geometry.ReceiverSpacing
            let dispersed = TimeDispersion.add steps band
            let sent =
                Shots.taperedWidths spacing (4.0 * spacing) shot.Offsets
                |> Array.mapi (fun k width ->
                    WaveShots.retimed source.Time steps (gather.Samples k)
                    |> dispersed
                    |> Array.map ((*) (float32 (width / mesh.Cell))))
            let spread = {
                Source = shot.Source
                Receivers = Array.tail (stations shot)
                Depth = 0.0
                Aperture = reach
            }
            WaveShot(job, fields, medium, spread, wavelet).Image(WaveShots.meetings mesh (1.4 * high), fun _ -> sent)
        let gradient, light = WaveShots.sum job mesh shots.Length image
        // A snapshot is the field's acceleration over v², and the Laplacian brings another 1/v².
        let scaled (power: int) (grid: Grid) =
            let values = Array.map2 (fun value v -> value * pown (v / float32 mesh.Fastest) power) grid.Data speeds.Data
            Grid.Own(grid.Quantity, grid.Axes, values)
        let sharp, energy = scaled 2 (WaveMesh.laplacian (scaled 2 gradient)), scaled 4 light
        let rows = mesh.Z.Count
        let floors =
            Array.chunkBySize rows energy.Data
            |> Array.transpose
            |> Array.map (fun row -> float32 dimmest * Array.max row + 1e-30f)
        let balanced = sharp.Data |> Array.mapi (fun i value -> value / (energy.Data[i] + floors[i % rows]))
        WaveMesh.interpolate z x (Grid.Own(Quantity.Amplitude, sharp.Axes, balanced))
