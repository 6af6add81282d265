"""The mine as a picture: where each airway goes, its width and colour, its marks and labels."""
