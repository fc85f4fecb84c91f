"""The columns of a frame, the catalogues and shorthand that fill them, and the FRESCO database as frames."""
