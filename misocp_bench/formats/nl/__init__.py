"""AMPL's .nl, which we only write. It has no cones, so each cone becomes nonlinear rows, in one of four forms."""

from functools import partial

from misocp_bench.formats.format import ConeForm, Format
from misocp_bench.formats.nl.cone_forms import FORMS, cone_slack
from misocp_bench.formats.nl.model import layout
from misocp_bench.formats.nl.writer import write_nl

__all__ = ["FORMAT", "write_nl"]

FORMAT = Format(
    "nl",
    write_nl,
    cone_forms={
        form: ConeForm(
            write=partial(write_nl, form=form),
            layout=partial(layout, form=form),
            slack=partial(cone_slack, form=form),
        )
        for form in FORMS
    },
    infinity=1e19,  # Ipopt's, which most of its solvers call
    squares_cones=True,
    cone_advice=f"If it has, try another cone_form: {', '.join(FORMS)}.",
    answer_suffix=".sol",
    answer_advice=(
        "See that it writes AMPL's .sol file to {answer}, which lies beside the instance. "
        "Most solvers do so only when they get the argument -AMPL."
    ),
)
