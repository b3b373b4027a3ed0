"""`lampcard tune`: a local page that changes a running panel's settings and registers."""
