"""What a user holds: a canvas or a strip, with its drawing, text and test patterns."""
