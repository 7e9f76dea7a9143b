"""What makes one solution better than another, and how the agents are told of it. Internal.

`objective.py` and `terms.py` are the user's side, against which a cost is checked. `extension.py`
restates that as further variables and constraints, so the agents have one variable to lower.
"""
