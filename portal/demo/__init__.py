"""A made-up story, loaded through the same actions that people use."""
