"""A building's earthquake demand, its capacity and the checks of its panels."""
