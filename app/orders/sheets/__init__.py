"""The workbooks that ttcrp writes: the template of orders, and the plan for the drivers."""
