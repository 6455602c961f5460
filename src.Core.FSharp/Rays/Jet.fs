namespace Seismic.Core

/// A number that depends on position x and slowness p, with its first and second derivatives by both. Arithmetic carries
/// them along by the chain rule, so they are exact to rounding.
[<Struct; NoComparison; NoEquality>]
type Jet internal (value: float, byX: Vector3D, byP: Vector3D, xx: Matrix3, px: Matrix3, pp: Matrix3) =
    /// The number itself.
    member _.Value: float = value

    member internal _.ByX: Vector3D = byX
    member internal _.ByP: Vector3D = byP
    member internal _.XX: Matrix3 = xx
    member internal _.PX: Matrix3 = px
    member internal _.PP: Matrix3 = pp

    /// f of this number, given f, f′ and f″ at its value. This is how to add a function that is missing here.
    member _.Through(f: float, slope: float, bend: float) : Jet =
        Jet(
            f,
            slope * byX,
            slope * byP,
            slope * xx + Matrix3.Outer(bend * byX, byX),
            slope * px + Matrix3.Outer(bend * byP, byX),
            slope * pp + Matrix3.Outer(bend * byP, byP)
        )

    /// The sum.
    static member (+)(a: Jet, b: Jet) : Jet =
        Jet(a.Value + b.Value, a.ByX + b.ByX, a.ByP + b.ByP, a.XX + b.XX, a.PX + b.PX, a.PP + b.PP)

    /// The sum with a constant.
    static member (+)(a: Jet, b: float) : Jet = Jet(a.Value + b, a.ByX, a.ByP, a.XX, a.PX, a.PP)

    /// The sum with a constant.
    static member (+)(a: float, b: Jet) : Jet = b + a

    /// The product, by Leibniz's rule.
    static member (*)(a: Jet, b: Jet) : Jet =
        let crossed (left: Jet -> Vector3D) (right: Jet -> Vector3D) =
            Matrix3.Outer(left a, right b) + Matrix3.Outer(left b, right a)
        Jet(
            a.Value * b.Value,
            b.Value * a.ByX + a.Value * b.ByX,
            b.Value * a.ByP + a.Value * b.ByP,
            b.Value * a.XX + a.Value * b.XX + crossed _.ByX _.ByX,
            b.Value * a.PX + a.Value * b.PX + crossed _.ByP _.ByX,
            b.Value * a.PP + a.Value * b.PP + crossed _.ByP _.ByP
        )

    /// The product with a constant.
    static member (*)(a: float, b: Jet) : Jet = Jet(a * b.Value, a * b.ByX, a * b.ByP, a * b.XX, a * b.PX, a * b.PP)

    /// The product with a constant.
    static member (*)(a: Jet, b: float) : Jet = b * a

    /// The negative.
    static member (~-)(a: Jet) : Jet = -1.0 * a

    /// The difference.
    static member (-)(a: Jet, b: Jet) : Jet = a + -1.0 * b

    /// The difference from a constant.
    static member (-)(a: Jet, b: float) : Jet = a + -b

    /// The difference from a constant.
    static member (-)(a: float, b: Jet) : Jet = -1.0 * b + a

    /// A constant over the number.
    static member (/)(a: float, b: Jet) : Jet =
        let quotient = a / b.Value
        b.Through(quotient, -quotient / b.Value, 2.0 * quotient / (b.Value * b.Value))

    /// The quotient.
    static member (/)(a: Jet, b: Jet) : Jet = a * (1.0 / b)

    /// The number over a constant.
    static member (/)(a: Jet, b: float) : Jet = (1.0 / b) * a

    /// A constant power; `**` in F#.
    static member Pow(a: Jet, power: float) : Jet =
        let term (factor: float) (lower: float) = if factor = 0.0 then 0.0 else factor * a.Value ** (power - lower)
        a.Through(term 1.0 0.0, term power 1.0, term (power * (power - 1.0)) 2.0)

    /// The square root; `sqrt` in F#. It has no derivatives at 0.
    static member Sqrt(a: Jet) : Jet =
        let root = sqrt a.Value
        a.Through(root, 0.5 / root, -0.25 / (root * a.Value))

    /// The exponential; `exp` in F#.
    static member Exp(a: Jet) : Jet = a.Through(exp a.Value, exp a.Value, exp a.Value)

    /// The natural logarithm; `log` in F#.
    static member Log(a: Jet) : Jet = a.Through(log a.Value, 1.0 / a.Value, -1.0 / (a.Value * a.Value))

    /// The sine of an angle in radians; `sin` in F#.
    static member Sin(a: Jet) : Jet = a.Through(sin a.Value, cos a.Value, -sin a.Value)

    /// The cosine of an angle in radians; `cos` in F#.
    static member Cos(a: Jet) : Jet = a.Through(cos a.Value, -sin a.Value, -cos a.Value)

/// The variables from which the formula of a Hamiltonian is built, at one point of phase space.
[<Sealed>]
type PhaseVariables internal (medium: IMedium, position: Vector3D, slowness: Vector3D) =
    let ofPosition (axis: Vector3D) = Jet(axis.Dot position, axis, Vector3D(), Matrix3(), Matrix3(), Matrix3())
    let ofSlowness (axis: Vector3D) = Jet(axis.Dot slowness, Vector3D(), axis, Matrix3(), Matrix3(), Matrix3())

    /// The position along the line, m.
    member _.X: Jet = ofPosition (Vector3D(1.0, 0.0, 0.0))

    /// The position across it, m.
    member _.Y: Jet = ofPosition (Vector3D(0.0, 1.0, 0.0))

    /// The depth, m.
    member _.Z: Jet = ofPosition (Vector3D(0.0, 0.0, 1.0))

    /// The slowness along x, s/m.
    member _.Px: Jet = ofSlowness (Vector3D(1.0, 0.0, 0.0))

    /// The slowness along y, s/m.
    member _.Py: Jet = ofSlowness (Vector3D(0.0, 1.0, 0.0))

    /// The slowness along z, s/m.
    member _.Pz: Jet = ofSlowness (Vector3D(0.0, 0.0, 1.0))

    /// Any smooth field, such as a second velocity or a spline of ε, in its own unit.
    member _.Field(field: IMedium) : Jet =
        let sample = field.Sample position
        Jet(float sample.Velocity, sample.Gradient, Vector3D(), sample.Hessian, Matrix3(), Matrix3())

    /// The velocity of the Hamiltonian's medium, m/s.
    member this.Velocity: Jet = this.Field medium
