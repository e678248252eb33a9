"""Many runs: what is run, its results, and the profiles, verdicts and maps that are drawn from them."""
