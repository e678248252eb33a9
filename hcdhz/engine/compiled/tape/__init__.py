"""The compiled interpreter of tapes, which evaluates f and ∇f."""
