"""The text of the scripts, which we never import. In a script, `model.py` replaces the imports of an analysis."""
