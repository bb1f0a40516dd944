from .driving_limits import read_driving_limits as read_driving_limits
from .reading import read_instance as read_instance, read_solution as read_solution
from .writing import (
    Format as Format,
    format_for as format_for,
    instance_bytes as instance_bytes,
    solution_bytes as solution_bytes,
    write_instance as write_instance,
    write_solution as write_solution,
)
