"""Simple routes, which prove that the work can be done and tell how many trucks it needs."""
