"""The default settings of each version of the pushover. Only the newest can calculate."""

from infillnet.methods.pushover.settings import Settings

DEFAULTS = {
    # Stored models and runs name these. They still decide the ranges and the warnings of such a model's results.
    1: Settings(
        strengths="fitted",
        tau_factor=0.236,
        confinement_exponent=0.316,
        width="mainstone_1974",
        backbone="de_risi",
        peak_factor=None,
        opening="decanini",
        thrust_share=1.0,
        test_ranges={"solid": [0.64, 1.74], "opening": [0.64, 2.77], "bare": [0.95, 2.11]},
    ),
    # The strut's constants and the ranges are what `infillnet validate` fits to the laboratory tests.
    2: Settings(
        strengths="fitted",
        tau_factor=0.235,
        confinement_exponent=0.452,
        width="mainstone_1974",
        backbone="sassun",
        peak_factor=None,
        opening="asce41",
        thrust_share=0.5,
        test_ranges={"solid": [0.76, 1.79], "opening": [0.76, 2.08], "bare": [0.9, 1.95]},
    ),
}
