"""How well a distribution agrees with data, or with another distribution."""
