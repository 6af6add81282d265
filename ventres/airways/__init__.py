"""Airways: sections, walls and air, and the flow through them."""
