namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// Picks the top and the base of fast rock in the images of trial models, unless they are given.
[<Sealed>]
type internal BodyPicking(job: Job, state: Modelled, rock: FastRock, givenBase: Tracked option) =
    /// A reflector is sought within this share of a wavelength of where it is expected, which holds one lobe of each sign.
    static let reach = 0.3

    /// In wavelengths of the body, a base nearer to the top than the first is the top's own side lobe, and one nearer than the second
    /// is tuned with it, so that it cannot be told from a bed that goes on beyond the body's end.
    static let sideLobe, tuned = 0.25, 0.4

    /// The floods of a scan differ by this factor, which bends the base by about a quarter of a period at the widest angles.
    static let scanStep = 1.08

    /// A smooth model's peak is a little above a thin body's velocity, and up to a quarter below a thick one's. So the floods run from
    /// two steps below it to four above.
    static let scanSteps = [| -2.0 .. 4.0 |]

    let period, roof, grid = state.Line.Scales.Period, Earth.top state.Earth, state.Kept.Model.Grid
    let polarity = if rock.Top.Amplitude < 0.0 then -1.0 else 1.0

    /// A base is judged by its strength over so far to each side.
    let halfWidth = 2.0 * rock.Wavelength

    let reflectorsOn (x: Axis) (model: LogModel) =
        let whole = Earth.over state.Earth (model.Whole(grid.Vertical, grid.X))
        Reflectors(
            (Candidate.migrate (Host.plain job.Silent) "" state.Line state.Earth (state.Z, x) (whole, None))
                .Migrated.Image
        )

    /// The strongest reflector where the base can be, in the image of a flood.
    let strongestBase (reflectors: Reflectors) (top: Tracked) (speed: float) : ImagePoint =
        let earliest = max (0.5 * period) (rock.Earliest - 0.25 * period)
        let upper, lower =
            match givenBase with
            | Some own ->
                own.DepthAt rock.Place - reach * period * speed, own.DepthAt rock.Place + reach * period * speed
            | None ->
                top.DepthAt rock.Place + speed * earliest,
                top.DepthAt rock.Place + speed * max (earliest + period) rock.Latest
        let from, upTo = reflectors.Nearest(upper, rock.Place), reflectors.Nearest(lower, rock.Place)
        [ for row in from.Row .. upTo.Row -> { from with Row = row } ]
        |> List.maxBy (fun point -> reflectors.Strength(point, halfWidth))

    /// The reflectors of the whole line in a model.
    member _.In(model: LogModel) : Reflectors = reflectorsOn state.X model

    /// The top, if it is expected at this depth.
    member _.Top(reflectors: Reflectors, depth: float) : Tracked =
        if rock.Top.IsGiven then
            rock.Top
        else
            let lobe =
                reflectors.LobeNear(reflectors.Nearest(depth, rock.Place), reach * rock.Wavelength, Some polarity)
            reflectors.Track(lobe, fun down at -> down > roof at)

    /// The base of a body of some velocity, near a depth or else wherever it can be. Its polarity is the opposite of the top's.
    member _.Base(reflectors: Reflectors, top: Tracked, speed: float, depth: float option) : Tracked =
        let isBelow (share: float) (down: float) (at: float) = down > top.DepthAt at + share * period * speed
        let followed () =
            let near =
                match depth with
                | Some known -> reflectors.Nearest(known, rock.Place)
                | None -> strongestBase reflectors top speed
            let lobe = reflectors.LobeNear(near, reach * period * speed, Some -polarity)
            reflectors.Track(lobe, isBelow sideLobe).Around(rock.Place, isBelow tuned)
        Option.defaultWith followed givenBase

    /// The velocity of the flood in which the base stacks best.
    member _.Scan(flooded: float -> LogModel, top: Tracked) : float =
        let near = Axis.Around(Quantity.Distance, rock.Place - halfWidth, rock.Place + halfWidth, state.X.Step)
        let speedAt (steps: float) = min VelocityLimits.fastest (rock.Fastest * scanStep ** steps)
        let strength (speed: float) =
            let reflectors = reflectorsOn near (flooded speed)
            reflectors.Strength(strongestBase reflectors top speed, halfWidth)
        speedAt (scanSteps[0] + Interpolation.summit (Array.map (speedAt >> strength) scanSteps))
