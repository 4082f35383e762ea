"""The notebooks that students get, made from the masters in book/."""
