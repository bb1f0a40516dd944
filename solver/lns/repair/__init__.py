"""Putting the requests back that a move has taken out, and choosing their depots again."""
