"""The runs of each of the paper's benchmarks, as changes to its deck."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cut:
    """What counts as beam. The radius is the small box's, which loses the electrons beyond it."""

    least_mev: float
    radius: float


@dataclass(frozen=True)
class Comparison:
    """`runs` holds the reference, then the rival wall, then the layers."""

    runs: dict[str, tuple[str, ...]]
    field: str
    note: str
    peak_column: str | None = None
    probe: str | None = None
    echo_probe: str | None = None
    # At the reduced size, and at the full one.
    cuts: tuple[Cut, Cut] | None = None


WIDE_RADIUS = "constants.radius=1408"
# It is measured, and not drawn.
OTHER_SEED = {"pml-other-seed": ("species[1].seed=1",)}
NO_WAKE = "The laser's propagation only: no wake, ionisation or electron beam."

COMPARISONS = {
    "foil": Comparison(
        {
            "reference": ("constants.box=2", "maxwell.boundaries=silver-muller"),
            "silver-muller": ("maxwell.boundaries=silver-muller",),
            "pml": (),
        },
        field="Bz",
        note="a0 = 10 at 60° on a foil.",
        probe="top",
        echo_probe="inside",
    ),
    "lwfa_modes": Comparison(
        {"reference": (WIDE_RADIUS,), "buneman": ("maxwell.boundaries.r=buneman",), "pml": ()},
        field="Bz",
        note=f"Two modes in a linear plasma. {NO_WAKE}",
        peak_column="peak_E",
    ),
    "lwfa_envelope": Comparison(
        {
            "reference": (WIDE_RADIUS,),
            "reflective": ("envelope.boundaries.r=reflective",),
            "pml-chain": ("envelope.pml.scheme=chain", "envelope.pml.cells={x=20, r=128}"),
            "pml-staggered": (),
        },
        field="A",
        note=f"The envelope, with relativistic self-focusing. {NO_WAKE}",
        peak_column="peak_envelope_E",
    ),
    "beam_modes": Comparison(
        {
            "reference": (WIDE_RADIUS,),
            "buneman": ("maxwell.boundaries.r=buneman",),
            "pml": (),
            **OTHER_SEED,
        },
        field="Bz",
        note="Two modes drive a wake in a plasma with nitrogen.",
        peak_column="peak_E",
        cuts=(Cut(20, 256), Cut(145, 512)),
    ),
    "beam_envelope": Comparison(
        {
            "reference": (WIDE_RADIUS,),
            "reflective": ("envelope.boundaries.r=reflective", "maxwell.boundaries.r=buneman"),
            "pml": (),
            **OTHER_SEED,
        },
        field="A",
        note="The envelope drives a wake in a plasma with nitrogen.",
        peak_column="peak_envelope_E",
        cuts=(Cut(80, 416), Cut(145, 416)),
    ),
}
