"""The error for a family that breaks its contract."""


class BrokenFamilyError(TypeError, ValueError):
    """A family returned an invalid bucket. That is the fault of the family, not of the key."""
