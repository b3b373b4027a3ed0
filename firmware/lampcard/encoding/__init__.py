"""Pixels to wire bytes. `twin` is the specification of the fast encoders."""
