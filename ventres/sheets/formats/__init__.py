"""The file formats, each read as sheets of plain cells."""
