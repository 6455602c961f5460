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

    /// A smooth model's peak is a little above a thin body's velocity, and up to a quarter below a thick one's. So the floods run from
    /// two steps below it to four above.
    static let scanSteps = [| -2.0 .. 4.0 |]

    let period, roof = state.Line.Scales.Period, Earth.top state.Earth
    let polarity = if rock.Top.Amplitude < 0.0 then -1.0 else 1.0

    /// A base is judged by its strength over so far to each side.
    let halfWidth = 2.0 * rock.Wavelength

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
        reflectors.Strongest(upper, lower, rock.Place, halfWidth)

    let topNear (reflectors: Reflectors) (depth: float) (allowed: float -> float -> bool) : Tracked =
        if rock.Top.IsGiven then
            rock.Top
        else
            let lobe =
                reflectors.LobeNear(reflectors.Nearest(depth, rock.Place), reach * rock.Wavelength, Some polarity)
            reflectors.Track(lobe, rock.Wavelength, fun down at -> down > roof at && allowed down at)

    /// A base's polarity is the opposite of the top's.
    let baseNear
        (reflectors: Reflectors)
        (top: Tracked)
        (speed: float)
        (near: ImagePoint)
        (allowed: float -> float -> bool)
        : Tracked =
        let isBelow (share: float) (down: float) (at: float) = down > top.DepthAt at + share * period * speed
        let followed () =
            let lobe = reflectors.LobeNear(near, reach * period * speed, Some -polarity)
            reflectors
                .Track(lobe, period * speed, fun down at -> isBelow sideLobe down at && allowed down at)
                .Around(rock.Place, isBelow tuned)
        Option.defaultWith followed givenBase

    /// The floods of a scan differ by this factor, which bends the base by about a quarter of a period at the widest angles.
    static member ScanStep: float = 1.08

    /// The reflectors under some x of a line, in a model.
    static member Reflectors(job: Job, state: Modelled, x: Axis, model: LogModel) : Reflectors =
        let grid = state.Kept.Model.Grid
        let whole = Earth.over state.Earth (model.Whole(grid.Vertical, grid.X))
        let tried = Candidate.migrate (Host.plain job.Silent) "" state.Line state.Earth (state.Z, x) (whole, None)
        Reflectors tried.Migrated.Image

    /// The reflectors of the whole line in a model.
    member _.In(model: LogModel) : Reflectors = BodyPicking.Reflectors(job, state, state.X, model)

    /// The top, if it is expected at this depth.
    member _.Top(reflectors: Reflectors, depth: float) : Tracked = topNear reflectors depth (fun _ _ -> true)

    /// The base of a body of some velocity, in the image of its flood.
    member _.Base(reflectors: Reflectors, top: Tracked, speed: float) : Tracked =
        baseNear reflectors top speed (strongestBase reflectors top speed) (fun _ _ -> true)

    /// Both again, in the image of a body. That has false reflectors along the body's ends, so each is followed only within half a
    /// wavelength of its surface.
    member _.Again(reflectors: Reflectors, body: Body, speed: float) : Tracked * Tracked =
        let isNear (surface: Contour) (wavelength: float) (down: float) (at: float) =
            abs (down - surface.Depth at) < 0.5 * wavelength
        let top = topNear reflectors (body.Top.Depth rock.Place) (isNear body.Top rock.Wavelength)
        top,
        baseNear
            reflectors
            top
            speed
            (reflectors.Nearest(body.Base.Depth rock.Place, rock.Place))
            (isNear body.Base (period * speed))

    /// The velocity of the flood in which the base stacks best.
    member _.Scan(flooded: float -> LogModel, top: Tracked) : float =
        let near = Axis.Around(Quantity.Distance, rock.Place - halfWidth, rock.Place + halfWidth, state.X.Step)
        let speedAt (steps: float) = min VelocityLimits.fastest (rock.Fastest * BodyPicking.ScanStep ** steps)
        let strength (speed: float) =
            let reflectors = BodyPicking.Reflectors(job, state, near, flooded speed)
            reflectors.Strength(strongestBase reflectors top speed, halfWidth)
        speedAt (scanSteps[0] + Interpolation.summit (Array.map (speedAt >> strength) scanSteps))
