cdef inline int require_override(object scheme, str name, void* method, void* abstract) except -1:
    """Raises unless a scheme has its own version of an abstract cdef method."""
    if method == abstract:
        raise TypeError(f"the scheme {type(scheme).__name__} must define {name}()")
    return 0
