using ConversionMethods;

// Compares every conversion on models whose answer is known, prints the tables, and writes the grids to a folder.
if (args is not [var folder])
{
    Console.Error.WriteLine("Usage: ConversionMethods FOLDER");
    return 1;
}

DixTable.Print(folder);
Console.WriteLine();
DepthTable.Print(folder);
return 0;
