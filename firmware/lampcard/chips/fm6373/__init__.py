"""FM6373 and its siblings: the DP33xx's engine, with key words around each register write."""
