"""Fast local searches for an agent that has the whole problem, if that is a project or tables.

What they find is only a proposal. The learning search takes its values as decisions, and so checks
them against the constraints.
"""
