using ConversionMethods;
using Seismic.Api;

// Compares every conversion on models whose answer is known, prints the tables, and writes the grids to a folder. Given
// a velocity on (depth, x), it makes only the table of rough models, from that one.
switch (args)
{
    case [var folder]:
        DixTable.Print(folder);
        Console.WriteLine();
        DepthTable.PrintSmooth(folder);
        Console.WriteLine();
        DepthTable.PrintRough(null, folder);
        return 0;
    case [var folder, var model]:
        DepthTable.PrintRough(VelocityFile.ReadDepth(model).Grid, folder);
        return 0;
    default:
        Console.Error.WriteLine("Usage: ConversionMethods FOLDER [MODEL]");
        return 1;
}
