"""The check of every member along a push. `analyze` and `assess` share it, and differ only in its `Level`."""
