"""One writer for every command. `files.write_rows` is the way in. Text stays text in every format."""
