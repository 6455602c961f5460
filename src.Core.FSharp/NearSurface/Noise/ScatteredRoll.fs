namespace Seismic.Core.NearSurface

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Damps ground roll that is too scattered for its neighbours to predict, in time and frequency.
///
/// It has lower frequencies than the reflections. So each short spectrum is measured against its own upper band, which
/// takes out the trace's gain and the strength of its reflections. A cell in the cone of slow waves that then stands far
/// above the cleaner traces at its time is turned down. The band stays whole wherever there is no roll.
[<RequireQualifiedAccess>]
module ScatteredRoll =
    /// Roll can fill most of a spread, so the traces are compared with the quarter that has the least.
    let private cleaner = 0.25

    /// A cell's power may be this many times theirs, which is about one and a half times the mean of random noise.
    let private loud = 3.0

    /// Fewer traces than this give no level to compare with.
    let private fewest = 4

    /// The dominant period between the first arrivals and the roll, s. Nothing if the shot has no such samples.
    let private periodOutside (fastest: float) (shot: Gather) : float option =
        let outside =
            shot.MapTraces(fun index trace ->
                let roll = abs (float shot.Positions[index].Offset) / fastest
                for i in 0 .. trace.Length - 1 do
                    if shot.Time[i] < 0.5 * roll || shot.Time[i] > roll then
                        trace[i] <- 0.0f)
        let window = float shot.Time.Count * shot.Time.Step / 16.0 * 1.0<s>
        if outside.Data |> Array.forall ((=) 0.0f) then
            None
        else
            Some(Spectrum.period (Spectrum.measure (Filters.agc window outside)))

    let private inWindow
        (spectra: ShortSpectra)
        (fastest: float, period: float)
        (shot: Gather)
        (window: int)
        (result: float32[])
        : unit =
        let dominant, time = int (1.0 / (period * spectra.Step)), spectra.Centre window
        let rollAt (trace: int) = abs (float shot.Positions[trace].Offset) / fastest
        let traces = [| 0 .. shot.Count - 1 |] |> Array.filter (fun trace -> time > 0.5 * rollAt trace + 2.0 * period)
        let cells (trace: int) =
            Array.init spectra.Bins (fun bin ->
                struct (spectra.Coefficient(shot, trace, window, bin, 0),
                        spectra.Coefficient(shot, trace, window, bin, 1)))
        let shape (own: struct (float * float)[]) =
            let powers = own |> Array.map (fun (struct (a, b)) -> a * a + b * b) |> Smoothing.box 1
            Vectors.scale (1.0 / Array.average powers[dominant..]) powers
        if dominant < spectra.Bins then
            let coefficients = Array.map cells traces
            let shapes = Array.map shape coefficients
            for bin in 0 .. dominant - 1 do
                let known = shapes |> Array.map (fun own -> own[bin]) |> Array.filter System.Double.IsFinite
                let limit = if known.Length < fewest then infinity else loud * Statistics.quantile cleaner known
                for k in 0 .. traces.Length - 1 do
                    if shapes[k][bin] > limit && time > rollAt traces[k] - period then
                        let noise, struct (cosine, sine) = 1.0 - limit / shapes[k][bin], coefficients[k][bin]
                        spectra.Add(result, traces[k], window, bin, 0, -noise * cosine)
                        spectra.Add(result, traces[k], window, bin, 1, -noise * sine)

    /// A shot with less of the low frequencies that arrive more slowly than `fastest`.
    let damp (fastest: float<m / s>) (shot: Gather) : Gather =
        Require.positive "fastest velocity of ground roll" fastest
        match periodOutside (float fastest) shot with
        | None -> shot
        | Some period ->
            let spectra, result = ShortSpectra(shot.Time, period, 2.0 / period), Array.copy shot.Data
            for window in 0 .. spectra.Windows - 1 do
                inWindow spectra (float fastest, period) shot window result
            Gather.Own(shot.Time, shot.Positions, result)

    /// The evidence: the median share of a trace's energy in the cone that `damp` takes from a few shots, after a gain in
    /// proportion to time. It is taken over the traces that the cone reaches in the first half of the record.
    let internal share (job: Job) (fastest: float<m / s>) (geometry: Geometry) (source: ITraceSource) : float =
        let shots, time = Sweep.some 8 (geometry.Gathers GatherKind.CommonShot), source.Time
        let taken (k: int) =
            let shot = source.Read shots[k]
            let damped = damp fastest shot
            [|
                for trace in 0 .. shot.Count - 1 do
                    let first = time.Nearest(float (abs shot.Positions[trace].Offset / fastest))
                    let before, after = shot.Samples trace, damped.Samples trace
                    let energy (value: int -> float32) =
                        Seq.sum (seq { for i in first .. time.Count - 1 -> pown (time[i] * float (value i)) 2 })
                    if 2 * first < time.Count then
                        energy (fun i -> before[i] - after[i]) / (energy (Array.get before) + 1e-100)
            |]
        match job.Init(shots.Length, taken) |> Array.concat with
        | [||] -> 0.0
        | shares -> Statistics.median shares
