"""The calculation methods. docs/extending.md shows how to add one."""
