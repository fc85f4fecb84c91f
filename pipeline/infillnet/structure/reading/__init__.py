"""From a table as the user gave it to complete frames."""
