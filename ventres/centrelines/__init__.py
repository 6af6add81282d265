"""A mine's drawn centrelines, joined into a network of airways."""
