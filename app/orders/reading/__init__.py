"""From the tables of a planner to an instance. `building` has the steps in their order."""
