"""Units: kinds of quantity, their spellings, the number parser and the Pint registry."""
