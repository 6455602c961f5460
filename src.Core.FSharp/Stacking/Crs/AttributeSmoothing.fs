namespace Seismic.Core.Crs

open System
open Seismic.Core

/// Event-consistent smoothing, which Praxedes and Cruz (2011) apply before picking. Each attribute becomes the mean of
/// the middle half of its values in a window that follows the event. Samples of other events, told by their moveout, and
/// samples of much lower coherence are left out, so outliers go and neighbouring events do not mix.
[<RequireQualifiedAccess>]
module internal AttributeSmoothing =
    let private middleMean (values: Span<float>) : float =
        values.Sort()
        let mutable sum = 0.0
        for value in values.Slice(values.Length / 4, values.Length - values.Length / 4 * 2) do
            sum <- sum + value
        sum / float (values.Length - values.Length / 4 * 2)

    /// Smooths events given by CMP and then by sample.
    let smooth (job: Job) (plan: CrsPlan) (events: LocalEvent[][]) : LocalEvent[][] =
        let bins, times = plan.Geometry.Bins, plan.Times
        let rows = max 1 (int (plan.Period / times.Step / 4.0))
        let most = 8
        job.Share(
            bins.Count,
            fun bin ->
                let room = (2 * rows + 1) * (2 * most + 1)
                let slopes, normals, nips =
                    Array.zeroCreate<float> room, Array.zeroCreate<float> room, Array.zeroCreate<float> room
                events[bin]
                |> Array.mapi (fun i centre ->
                    if centre.Coherence = 0.0 then
                        centre
                    else
                        let halfWidth = plan.HalfWidth(times[i], bins[bin])
                        // The window stays symmetric at the ends of the line, so that it does not bias a trend.
                        let reach = min (min most (int (0.4 * halfWidth / bins.Step))) (min bin (bins.Count - 1 - bin))
                        let offset = plan.Reach(times[i], bins[bin])
                        let mutable count = 0
                        for other in bin - reach .. bin + reach do
                            let d = bins[other] - bins[bin]
                            let row = i + int (round ((centre.Slope + centre.Normal * d) * d / times.Step))
                            for j in max 0 (row - rows) .. min (times.Count - 1) (row + rows) do
                                let neighbour = events[other][j]
                                // The slope that the neighbour implies for the centre, were they one event.
                                let slope = neighbour.Slope - (neighbour.Normal + centre.Normal) * d
                                if
                                    neighbour.Coherence > 0.5 * centre.Coherence
                                    && abs (slope - centre.Slope) * halfWidth < 0.5 * plan.Period
                                    && abs (plan.Lead(times[i], offset, centre, neighbour)) < 1.0
                                then
                                    slopes[count] <- slope
                                    normals[count] <- neighbour.Normal
                                    nips[count] <- neighbour.Nip
                                    count <- count + 1
                        {
                            centre with
                                Slope = middleMean (slopes.AsSpan(0, count))
                                Normal = middleMean (normals.AsSpan(0, count))
                                Nip = middleMean (nips.AsSpan(0, count))
                        })
        )
