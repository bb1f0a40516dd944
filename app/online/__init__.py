"""Orders that come in while the trucks drive: a loop of re-plans, and the policies for it."""

from ttcrp.online.policies import Policy, PolicyName
from ttcrp.online.simulation import Decision, Simulation, simulate

__all__ = ["Decision", "Policy", "PolicyName", "Simulation", "simulate"]
