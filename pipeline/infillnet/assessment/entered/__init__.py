"""The building as its files give it, and with every value filled in."""
