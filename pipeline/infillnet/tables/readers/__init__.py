"""One reader for every command. `files.read_tables` is the way in."""
