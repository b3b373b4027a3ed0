"""Pure logic that the families share: wiring, row drivers, pixel maps and gamma."""
