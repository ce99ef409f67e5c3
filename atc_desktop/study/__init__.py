"""The paper's experiment: random traffic, the runner and its report."""
