"""Planning again from an earlier plan: what has begun, what still fits, and what changed."""
