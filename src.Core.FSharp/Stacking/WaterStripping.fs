namespace Seismic.Core.Stacking

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Velocity analysis of the rock alone. Under water of velocity w and time T, Dix's sum gives the rock the time t − T and
/// the RMS velocity u, with u² (t − T) = v² t − w² T. There the velocity is smooth however hard the floor, and events
/// stay at one time however it slopes.
[<RequireQualifiedAccess>]
module internal WaterStripping =
    /// The RMS velocity from the sea surface of an event at a time below the floor.
    let private fromSurface (sea: WaterLayer) (floor: float) (time: float) (velocity: float) : float =
        let water = float sea.Velocity
        sqrt ((velocity * velocity * time + water * water * floor) / (time + floor))

    /// A spectrum on the times and velocities of the rock. The floor's own multiples are those that keep the velocity of
    /// water for as long again, and they are nearly silenced.
    let spectrum (sea: WaterLayer) (axes: SpectrumAxes) (x: float) (whole: VelocitySpectrum) : VelocitySpectrum =
        let floor, rows, result = sea.TimeAt x, axes.Times.Count, VelocitySpectrum.empty axes
        for i in 0 .. rows - 1 do
            let time = axes.Times[i]
            let struct (above, below, down) = axes.Times.Bracket(time + floor)
            for v in 0 .. (if time + floor <= axes.Times.Last then axes.LogVelocities.Count - 1 else -1) do
                let velocity = fromSurface sea floor time (exp axes.LogVelocities[v])
                let struct (left, right, across) = axes.LogVelocities.Bracket(log velocity)
                let read (values: float32[]) =
                    let inTime (column: int) =
                        Double.Lerp(float values[column * rows + above], float values[column * rows + below], down)
                    Double.Lerp(inTime left, inTime right, across)
                let watery = Taper.between 1.08 1.04 (velocity / float sea.Velocity)
                let multiple = watery * Taper.between (0.6 * floor) (0.8 * floor) time
                // The floor's own wavelet says nothing about the rock.
                let clear = Taper.between axes.Period (2.0 * axes.Period) time
                let shared = read whole.Shared
                result.Shared[v * rows + i] <-
                    float32 (if shared > 0.0 then shared * clear * (1.0 - 0.98 * multiple) else shared)
                result.Possible[v * rows + i] <- float32 (read whole.Possible)
        result

    /// A pick of the rock as it is seen from the sea surface.
    let pick (sea: WaterLayer) (rock: VelocityPick) : VelocityPick =
        let floor = sea.TimeAt(float rock.X)
        {
            rock with
                Time = rock.Time + floor * 1.0<s>
                Velocity = fromSurface sea floor (float rock.Time) (float rock.Velocity) * 1.0<m / s>
        }

    /// The interval velocity of the rock, with the water above it. The sample that the floor cuts has the mean square.
    let interval (sea: WaterLayer) (times: Axis) (x: Axis) (rock: Grid) : Grid =
        let sample (time: float) (at: float) =
            let floor = sea.TimeAt at
            let dry = Math.Clamp((time - floor) / times.Step + 0.5, 0.0, 1.0)
            sqrt (Double.Lerp(float (sea.Velocity * sea.Velocity), rock.At(time - floor, at) ** 2.0, dry))
        Grid.Tabulate(Quantity.Velocity, times, x, sample)
