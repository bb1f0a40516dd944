"""A planner's own orders: a template to fill in, an instance built from it, and the plan back."""

from ttcrp.orders.reading.building import read_orders
from ttcrp.orders.sheets.plan import write_plan
from ttcrp.orders.sheets.template import write_orders_template

__all__ = ["read_orders", "write_orders_template", "write_plan"]
