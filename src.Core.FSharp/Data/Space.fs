namespace Seismic.Core

open System
open System.Text.Json.Serialization

/// A point or a vector in space: x along the line, y across it, z downward. A 2-D problem lives in the plane y = 0.
[<Struct>]
type Vector3D [<JsonConstructor>] (x: float, y: float, z: float) =
    /// Along the line.
    member _.X: float = x

    /// Across the line.
    member _.Y: float = y

    /// Downward.
    member _.Z: float = z

    /// The Euclidean length.
    [<JsonIgnore>]
    member _.Length: float = sqrt (x * x + y * y + z * z)

    /// The vector of length 1 in the same direction.
    [<JsonIgnore>]
    member this.Unit: Vector3D = (1.0 / this.Length) * this

    /// Whether no component is NaN or infinite.
    [<JsonIgnore>]
    member _.IsFinite: bool = Double.IsFinite(x + y + z)

    /// The scalar product.
    member _.Dot(other: Vector3D) : float = x * other.X + y * other.Y + z * other.Z

    /// The vector product.
    member _.Cross(other: Vector3D) : Vector3D =
        Vector3D(y * other.Z - z * other.Y, z * other.X - x * other.Z, x * other.Y - y * other.X)

    /// A point in the plane of a line.
    static member InPlane(x: float<m>, z: float<m>) : Vector3D = Vector3D(float x, 0.0, float z)

    /// The direction in the plane of a line at an angle from straight down, positive toward growing x.
    static member AtAngle(angle: float<deg>) : Vector3D =
        Vector3D(sin (Units.radians angle), 0.0, cos (Units.radians angle))

    static member (+)(a: Vector3D, b: Vector3D) : Vector3D = Vector3D(a.X + b.X, a.Y + b.Y, a.Z + b.Z)
    static member (-)(a: Vector3D, b: Vector3D) : Vector3D = Vector3D(a.X - b.X, a.Y - b.Y, a.Z - b.Z)
    static member (~-)(a: Vector3D) : Vector3D = Vector3D(-a.X, -a.Y, -a.Z)
    static member (*)(scale: float, a: Vector3D) : Vector3D = Vector3D(scale * a.X, scale * a.Y, scale * a.Z)

    /// The three components.
    override _.ToString() : string = FormattableString.Invariant $"({x:G8}, {y:G8}, {z:G8})"

    /// The three numbers of an array from `start` on.
    static member internal Load(values: float[], start: int) : Vector3D =
        Vector3D(values[start], values[start + 1], values[start + 2])

    member internal _.Store(values: float[], start: int) : unit =
        values[start] <- x
        values[start + 1] <- y
        values[start + 2] <- z

    /// The unit vectors along x, y and z.
    static member internal Axes: Vector3D list = [
        Vector3D(1.0, 0.0, 0.0)
        Vector3D(0.0, 1.0, 0.0)
        Vector3D(0.0, 0.0, 1.0)
    ]

/// A 3×3 matrix, by rows.
[<Struct>]
type Matrix3(x: Vector3D, y: Vector3D, z: Vector3D) =
    /// The first row.
    member _.X: Vector3D = x

    /// The second row.
    member _.Y: Vector3D = y

    /// The third row.
    member _.Z: Vector3D = z

    /// Rows for columns.
    member _.Transposed: Matrix3 = Matrix3(Vector3D(x.X, y.X, z.X), Vector3D(x.Y, y.Y, z.Y), Vector3D(x.Z, y.Z, z.Z))

    /// The Frobenius norm.
    member _.Norm: float = sqrt (x.Dot x + y.Dot y + z.Dot z)

    /// The matrix times a vector.
    member _.Apply(vector: Vector3D) : Vector3D = Vector3D(x.Dot vector, y.Dot vector, z.Dot vector)

    /// The symmetric matrix with these entries.
    static member Symmetric(xx: float, yy: float, zz: float, xy: float, xz: float, yz: float) : Matrix3 =
        Matrix3(Vector3D(xx, xy, xz), Vector3D(xy, yy, yz), Vector3D(xz, yz, zz))

    /// A multiple of the identity.
    static member Diagonal(value: float) : Matrix3 = Matrix3.Symmetric(value, value, value, 0.0, 0.0, 0.0)

    /// a bᵀ.
    static member Outer(a: Vector3D, b: Vector3D) : Matrix3 = Matrix3(a.X * b, a.Y * b, a.Z * b)

    static member (+)(a: Matrix3, b: Matrix3) : Matrix3 = Matrix3(a.X + b.X, a.Y + b.Y, a.Z + b.Z)
    static member (-)(a: Matrix3, b: Matrix3) : Matrix3 = Matrix3(a.X - b.X, a.Y - b.Y, a.Z - b.Z)
    static member (*)(scale: float, a: Matrix3) : Matrix3 = Matrix3(scale * a.X, scale * a.Y, scale * a.Z)

/// A 2×2 matrix across a ray. Index 1 lies in the vertical plane of the ray's start, so in 2-D `M11` is all that
/// matters.
[<Struct>]
type Matrix2(m11: float, m12: float, m21: float, m22: float) =
    /// Row 1, column 1.
    member _.M11: float = m11

    /// Row 1, column 2.
    member _.M12: float = m12

    /// Row 2, column 1.
    member _.M21: float = m21

    /// Row 2, column 2.
    member _.M22: float = m22

    /// The determinant.
    member _.Determinant: float = m11 * m22 - m12 * m21

    /// The inverse, which is not finite if there is none.
    member this.Inverse: Matrix2 = (1.0 / this.Determinant) * Matrix2(m22, -m12, -m21, m11)

    /// aᵀ M b.
    member internal _.Form(struct (a1: float, a2: float), struct (b1: float, b2: float)) : float =
        a1 * (m11 * b1 + m12 * b2) + a2 * (m21 * b1 + m22 * b2)

    static member (+)(a: Matrix2, b: Matrix2) : Matrix2 =
        Matrix2(a.M11 + b.M11, a.M12 + b.M12, a.M21 + b.M21, a.M22 + b.M22)
    static member (*)(scale: float, a: Matrix2) : Matrix2 =
        Matrix2(scale * a.M11, scale * a.M12, scale * a.M21, scale * a.M22)

    static member (*)(a: Matrix2, b: Matrix2) : Matrix2 =
        Matrix2(
            a.M11 * b.M11 + a.M12 * b.M21,
            a.M11 * b.M12 + a.M12 * b.M22,
            a.M21 * b.M11 + a.M22 * b.M21,
            a.M21 * b.M12 + a.M22 * b.M22
        )
