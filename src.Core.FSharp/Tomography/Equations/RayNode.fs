namespace Seismic.Core.Tomography

open Seismic.Core
open Seismic.Core.Rays

/// A point of a pick's ray: its position, its wave normal t = (Sine, Cosine), and the 2×2 propagator from the
/// start, in the wavefront's coordinates. The direction across the ray is q = (Cosine, −Sine).
[<Struct; NoComparison; NoEquality>]
type internal RayNode = {
    X: float
    Z: float
    Sine: float
    Cosine: float
    Q1: float
    P1: float
    Q2: float
    P2: float
} with

    /// The derivative of w across the ray.
    member node.Across(w: PlaneSample) : float = node.Cosine * w.X - node.Sine * w.Z

    /// The derivative of w along it.
    member node.Along(w: PlaneSample) : float = node.Sine * w.X + node.Cosine * w.Z

    member node.AcrossTwice(w: PlaneSample) : float =
        node.Cosine * node.Cosine * w.XX - 2.0 * node.Sine * node.Cosine * w.XZ + node.Sine * node.Sine * w.ZZ

    /// The weights, for a `RowBuilder`, of value·δw + across·δw_q + twice·δw_qq.
    member node.Weights(value: float, across: float, twice: float) : PlaneSample = {
        F = value
        X = across * node.Cosine
        Z = -across * node.Sine
        XX = twice * node.Cosine * node.Cosine
        XZ = -2.0 * twice * node.Sine * node.Cosine
        ZZ = twice * node.Sine * node.Sine
    }

    /// The node of a tube whose neighbours start as a plane wave and a point source. Each is first slid along its ray to
    /// the wavefront.
    static member Of(tube: inref<RayTube>, rate: inref<Phase>) : RayNode =
        let slowness = tube.Ray.Slowness
        let normal = slowness.Unit
        let across = Vector3D(normal.Z, 0.0, -normal.X)
        let drift, turn = across.Dot rate.Position, across.Dot rate.Slowness
        let lead1, lead2 = slowness.Dot tube.First.Position, slowness.Dot tube.Second.Position
        {
            X = tube.Ray.Position.X
            Z = tube.Ray.Position.Z
            Sine = normal.X
            Cosine = normal.Z
            Q1 = across.Dot tube.First.Position - lead1 * drift
            P1 = across.Dot tube.First.Slowness - lead1 * turn
            Q2 = across.Dot tube.Second.Position - lead2 * drift
            P2 = across.Dot tube.Second.Slowness - lead2 * turn
        }
