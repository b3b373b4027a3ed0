"""For each family of chips, a module of its name that connects its model to a `Lamp`."""
