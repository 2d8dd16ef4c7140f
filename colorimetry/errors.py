class BadInput(ValueError):
    """Input that cannot be used. The message is for its author: the cause, then the cure."""
