"""Starting and stopping the ranks together: limits, budgets and signals. Internal."""
