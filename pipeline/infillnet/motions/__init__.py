"""Ground motions: records as people have them, simulated ones, and their response spectra."""
