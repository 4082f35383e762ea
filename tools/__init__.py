"""What builds and maintains the book. Not part of the installed library."""
