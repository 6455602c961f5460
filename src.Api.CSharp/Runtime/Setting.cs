namespace Seismic.Api;

/// <summary>Something that was chosen or measured, in words for a report.</summary>
/// <param name="Name">What it is.</param>
/// <param name="Value">Its value, with the unit.</param>
public sealed record Setting(string Name, string Value)
{
    internal static Setting Of(string name, FormattableString value) => new(name, FormattableString.Invariant(value));
}
