"""A function that the user wrote, in the place of a method."""
