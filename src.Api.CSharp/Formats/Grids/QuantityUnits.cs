namespace Seismic.Api;

/// <summary>The units in which quantities are held and written.</summary>
public static class QuantityUnits
{
    /// <summary>The unit's symbol, such as "m/s"; empty for a pure number.</summary>
    public static string Unit(this Quantity quantity) =>
        quantity switch
        {
            Quantity.Time or Quantity.Traveltime => "s",
            Quantity.Depth or Quantity.Distance or Quantity.Offset => "m",
            Quantity.Velocity => "m/s",
            Quantity.Slowness => "s/m",
            Quantity.Angle => "degrees",
            Quantity.Curvature or Quantity.Wavenumber => "1/m",
            Quantity.Frequency => "Hz",
            _ => string.Empty,
        };
}
