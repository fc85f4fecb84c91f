"""The user's modules that rows really loaded, beyond those that the code's `import` lines show."""

LOADED_MODULES = "loaded modules"
"""The column in which `analyze` names them for each row. A shard keeps it as metadata, and a model as a setting."""
