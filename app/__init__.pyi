from .formats import (
    read_solution as read_solution,
    write_instance as write_instance,
    write_solution as write_solution,
)
from .generating import generate as generate
from .geodata import Region as Region, build_region as build_region, write_region as write_region
from .loading import read_instance as read_instance, read_region as read_region
from .modelling import Model as Model
from .online import simulate as simulate
from .orders import read_orders as read_orders, write_plan as write_plan
from .orders.planning import plan as plan
from .problem import InputError as InputError, Instance as Instance, Solution as Solution
from .punctuality import stress as stress
from .replanning.amending import amend as amend
from .report import write_report as write_report
from .report.figure.plots import (
    plot_convergence as plot_convergence,
    plot_routes as plot_routes,
    plot_timeline as plot_timeline,
)
from .report.region import write_region_map as write_region_map
from .solver import Result as Result
from .solving import solve as solve
from .validators import RoutePricer as RoutePricer, Verdict as Verdict, validate as validate
from .version import __version__ as __version__
