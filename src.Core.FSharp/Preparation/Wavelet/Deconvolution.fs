namespace Seismic.Core.Signal

open Seismic.Core
open Seismic.Core.Numerics

/// Predictive deconvolution (Peacock and Treitel, 1969): what the past of a trace predicts is taken away.
[<RequireQualifiedAccess>]
module Deconvolution =
    /// White noise of this share of the power keeps the filter from raising the frequencies outside the band.
    let private whitening = 0.005

    /// What these lags predict of a trace. The filter is designed on `balanced`, the same trace with an even level.
    let internal predicted (lags: int[]) (balanced: float32[]) (trace: float32[]) : float32[] =
        let count, result = trace.Length, Array.zeroCreate<float32> trace.Length
        let correlation =
            Array.init (Array.max lags + 1) (fun lag -> Vectors.inner balanced 0 balanced lag (max 0 (count - lag)))
        if correlation[0] > 0.0 then
            let entry (a: int) (b: int) =
                correlation[abs (lags[a] - lags[b])] * (if a = b then 1.0 + whitening else 1.0)
            let filter = Banded.solveDense entry (lags |> Array.map (fun lag -> correlation[lag]))
            for k in 0 .. lags.Length - 1 do
                Vectors.accumulate result lags[k] (float32 filter[k]) trace 0 (max 0 (count - lags[k]))
        result

    /// Removes from each trace what repeats after between `gap` and `gap` + `length`. A gap of 0 spikes a minimum-phase
    /// wavelet; a longer one keeps the wavelet's front and removes a bubble or a reverberation.
    let predictive (gap: float<s>) (length: float<s>) (gather: Gather) : Gather =
        let time = gather.Time
        let record = float time.Count * time.Step
        Require.within "gap of the deconvolution, in s," 0.0 (0.5 * record) (float gap)
        Require.within
            "length of the deconvolution, in s,"
            time.Step
            (min (0.5 * record) (500.0 * time.Step))
            (float length)
        let first = max 1 (int (round (float gap / time.Step)))
        let lags = Array.init (int (round (float length / time.Step))) ((+) first)
        let balanced = Filters.agc (max (4.0 * (gap + length)) (0.5<s> * record)) gather
        gather.MapTraces(fun index trace ->
            let echoes = predicted lags (balanced.Samples index) trace
            Vectors.accumulate trace 0 -1.0f echoes 0 trace.Length)
