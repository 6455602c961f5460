/// Models with sharp bodies, under 3 km of line.
module internal Seismic.PropertyTests.BodyModels

open Seismic.Core
open Seismic.Core.Tomography
open Seismic.PropertyTests.Synthetic

let knots = distances 0.0 3000.0 100.0
let fieldOf velocity = LogModel.Fit(3, depths 0.0 1500.0 150.0, distances 0.0 3000.0 250.0, velocity)

let bodyOf top bottom velocity : Body = {
    Top = Contour.Fit(knots, top)
    Base = Contour.Fit(knots, bottom)
    Filling = Filling.Uniform
    Level = log velocity
    Doubt = 0.01
    Anchors = [||]
}

let reflector (first: float) last depth : Tracked =
    let places = [| first .. 10.0 .. last |]
    {
        Places = places
        Depths = Array.map depth places
        Amplitude = 1.0
        IsGiven = false
    }

let pickOf source receiver time atSource atReceiver : SlopePick = {
    SourceX = source * 1.0<m>
    ReceiverX = receiver * 1.0<m>
    Time = time * 1.0<s>
    SourceSlope = atSource * 1.0<s / m>
    ReceiverSlope = atReceiver * 1.0<s / m>
    TimeError = 1e-3<s>
    SourceSlopeError = 2e-6<s / m>
    ReceiverSlopeError = 2e-6<s / m>
    Coherence = 1.0
}
