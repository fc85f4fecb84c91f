"""Tables of any columns: their readers and writers, cells, units and schema. Nothing here knows of frames."""
