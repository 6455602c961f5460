namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Quality
open Seismic.Core.Tomography

/// Finds fast rock that the smooth model has missed, as it does where a rugged base gives few picks. All below a strong reflector is flooded
/// with one velocity after another, and in the right one a base appears that is about as strong as the top.
[<RequireQualifiedAccess>]
module internal FloodProbe =
    /// No sedimentary rock is faster.
    let private fastest = 6500.0

    /// Each flood is migrated under so many wavelengths to each side.
    let private halfWidth = 4.0

    /// A base that is as sharp as the top keeps this share of its strength after the passage down and up.
    let private leastShare = 0.3

    /// The reflections of so many wavelengths above a point are compared with those of as many below.
    let private compared = 3

    /// How much more of the reflected energy the gathers explain above a (depth, x) than below it. It is 0 unless they explain less below than
    /// the true velocity does.
    let loss (job: Job) (state: Modelled) : float -> float -> float =
        let gathers, scales, model = state.Kept.Gathers, state.Line.Scales, state.Kept.Model
        let across (axis: Axis) (step: float) = Axis.Around(axis.Quantity, axis.First, axis.Last, max axis.Step step)
        let wavelength = scales.Wavelength(Statistics.quantile 0.25 (Array.map float model.Grid.Data))
        let z, x = across gathers.Vertical (0.5 * wavelength), across gathers.X (scales.Spread / 8.0)
        let patches = Focus.measure job z x (CriticalMute.apply scales.Period state.Solids model gathers)
        let share (block: int) (first: int) (last: int) =
            (patches[max 0 (block - 1) .. block + 1]
             |> Array.collect (fun own -> own[max 0 first .. last])
             |> Focused.Sum)
                .Share
        let lost (block: int) (row: int) =
            let above, below = share block (row - 2 * compared) row, share block (row + 2) (row + 2 + 2 * compared)
            if below < Focus.usual && above > below then above - below else 0.0
        let losses = Array.init x.Count (fun block -> Array.init z.Count (lost block))
        fun down at -> losses[x.Nearest at][z.Nearest down]

    /// The rock below a top as the floods show it, and whether its base is strong enough to be one. A velocity that is given is the only flood.
    let below (job: Job) (state: Modelled) (model: LogModel) (given: float option) (rock: FastRock) : FastRock * bool =
        let period, grid, top, place = state.Line.Scales.Period, state.Kept.Model.Grid, rock.Top, rock.Place
        let reach, above = halfWidth * rock.Wavelength, rock.Wavelength / period
        let x = Axis.Around(Quantity.Distance, place - reach, place + reach, max state.X.Step (0.125 * rock.Wavelength))
        let knots = Outline.knots grid.X rock.Wavelength
        let flooded (speed: float) =
            let reflectors =
                BodyPicking.Reflectors(
                    job,
                    state,
                    x,
                    model.With(Outline.flood knots top (4.0 * grid.Vertical.Last) speed)
                )
            // The strongest reflector of a column, from a wavelength of the body to half a spread below the top.
            let strongest (at: float) =
                let depth = top.DepthAt at
                reflectors.Strongest(
                    depth + period * speed,
                    depth + period * speed + 0.5 * state.Line.Scales.Spread,
                    at,
                    rock.Wavelength
                )
            let strength (point: ImagePoint) = reflectors.Strength(point, rock.Wavelength)
            let ofTop (at: float) =
                reflectors.Strongest(top.DepthAt at - 0.5 * rock.Wavelength, top.DepthAt at, at, rock.Wavelength)
            let places = x.Coordinates()
            {|
                Speed = speed
                Base = places |> Array.averageBy (strongest >> strength)
                Top = places |> Array.averageBy (ofTop >> strength)
                Time = (state.Z[(strongest place).Row] - top.DepthAt place) / speed
            |}
        let least = above * exp SmoothRock.LeastRise
        let steps = int (log (max least fastest / least) / log BodyPicking.ScanStep)
        let speeds =
            given
            |> Option.fold
                (fun _ own -> [| own |])
                (Array.init (steps + 1) (fun k -> least * pown BodyPicking.ScanStep k))
        let floods = Array.map flooded speeds
        let best = floods |> Array.maxBy _.Base
        let contrast = log (best.Speed / above)
        {
            rock with
                Rise = contrast
                Fall = contrast
                Fastest = best.Speed
                Earliest = best.Time - 0.5 * period
                Latest = best.Time + 0.5 * period
        },
        best.Base > leastShare * best.Top && best.Speed > speeds[0] && best.Speed < Array.last speeds
