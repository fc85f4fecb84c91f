"""Tables of any columns: their readers and writers, cells and units. Nothing here knows of frames."""
