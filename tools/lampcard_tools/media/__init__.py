"""Reading and writing pictures and animations."""
