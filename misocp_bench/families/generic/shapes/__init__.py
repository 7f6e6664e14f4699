"""The shapes, by name. Each module holds those about one part of a program."""

from misocp_bench.families.generic.shapes import answers, cones, cuts, objectives, problems, rows, variables
from misocp_bench.families.generic.shapes.shape import Shape

SHAPES: dict[str, Shape] = {
    value.name: value
    for module in (variables, rows, cuts, cones, objectives, problems, answers)
    for value in vars(module).values()
    if isinstance(value, Shape)
}
