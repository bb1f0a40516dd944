"""Finding room for the drivers' rests in a solution that leaves out times.

Nothing here judges. It proposes times and pauses, and the rules then check them like any others.
"""
