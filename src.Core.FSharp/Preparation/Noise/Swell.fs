namespace Seismic.Core.Signal

open Seismic.Core
open Seismic.Core.Numerics

/// Removes swell noise and bursts from shots, in time and frequency (after Elboth et al., 2008). They are loud on a few
/// channels at a time, so a cell far above those of the channels on both sides is cut down to their level.
[<RequireQualifiedAccess>]
module Swell =
    /// The channels to each side that a cell is compared with.
    let private side = 15

    /// Random noise passes three times its median amplitude in one cell of 500.
    let private loud = 3.0

    /// The larger of the medians of the live channels on either side. An event that crosses the spread fills one side.
    let private level (sizes: float[]) (trace: int) : float =
        let median (channels: float[]) =
            let live = channels |> Array.filter (fun size -> size > 0.0)
            if live.Length >= 3 then Statistics.median live else 0.0
        max (median sizes[max 0 (trace - side) .. trace - 1]) (median sizes[trace + 1 .. trace + side])

    /// Calls `visit` for each cell with its trace, its two coefficients and the share of them that is noise.
    let private judge
        (spectra: ShortSpectra)
        (shot: Gather)
        (window: int)
        (bin: int)
        (visit: int -> float -> float -> float -> unit)
        : unit =
        let part (which: int) =
            Array.init shot.Count (fun trace -> spectra.Coefficient(shot, trace, window, bin, which))
        let cosines, sines = part 0, part 1
        let sizes = Array.map2 (fun a b -> sqrt (a * a + b * b)) cosines sines
        for trace in 0 .. shot.Count - 1 do
            // Counting the far weaker neighbours spares nearly every cell the medians.
            let mutable weaker = 0
            for other in max 0 (trace - side) .. min (shot.Count - 1) (trace + side) do
                if loud * sizes[other] < sizes[trace] then weaker <- weaker + 1
            let usual = if 3 * weaker >= min side shot.Count then level sizes trace else 0.0
            let noise = if usual > 0.0 && sizes[trace] > loud * usual then 1.0 - usual / sizes[trace] else 0.0
            visit trace cosines[trace] sines[trace] noise

    /// A shot without its swell and bursts up to `top`. Its traces must be in the order of their receivers, and
    /// `period` is the dominant period of the reflections.
    let attenuate (period: float<s>) (top: float<Hz>) (shot: Gather) : Gather =
        Require.positive "dominant period" period
        Require.positive "highest frequency of the swell" top
        let spectra, result = ShortSpectra(shot.Time, float period, float top), Array.copy shot.Data
        for window in 0 .. spectra.Windows - 1 do
            for bin in 0 .. spectra.Bins - 1 do
                judge spectra shot window bin (fun trace cosine sine noise ->
                    if noise > 0.0 then
                        spectra.Add(result, trace, window, bin, 0, -noise * cosine)
                        spectra.Add(result, trace, window, bin, 1, -noise * sine))
        Gather.Own(shot.Time, shot.Positions, result)

    /// The highest frequency at which such noise is over half of the energy in the late half of some shots, where
    /// reflections are weak and even. Nothing if it is under a fifth of all that energy.
    let internal reach (job: Job) (period: float) (shots: int[][]) (source: ITraceSource) : float<Hz> option =
        let spectra, sample = ShortSpectra(source.Time, period, 3.0 / period), Sweep.some 8 shots
        let energies (k: int) =
            let shot, noisy, whole = source.Read sample[k], Array.zeroCreate spectra.Bins, Array.zeroCreate spectra.Bins
            for window in spectra.Windows / 2 .. spectra.Windows - 1 do
                for bin in 0 .. spectra.Bins - 1 do
                    judge spectra shot window bin (fun _ cosine sine noise ->
                        whole[bin] <- whole[bin] + cosine * cosine + sine * sine
                        noisy[bin] <- noisy[bin] + noise * noise * (cosine * cosine + sine * sine))
            noisy, whole
        let noisy, whole =
            job.Silent.Init(sample.Length, energies)
            |> Array.reduce (fun (a, b) (c, d) -> Vectors.add a 1.0 c, Vectors.add b 1.0 d)
        let matters (bin: int) = noisy[bin] > 0.5 * whole[bin] && noisy[bin] > 1e-3 * Array.average whole
        [| 0 .. spectra.Bins - 1 |]
        |> Array.tryFindBack matters
        |> Option.filter (fun _ -> Array.sum noisy > 0.2 * Array.sum whole)
        |> Option.map (fun bin -> (float bin + 1.5) * spectra.Step * 1.0<Hz>)
