"""An instance and a solution to a verdict. Shares no logic with the solver."""
