"""Handing out the homework and grading it."""
