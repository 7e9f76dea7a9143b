"""Problems that nobody holds whole. Each *party* is an agent with a file of its own, its *part*.

A part is a `Problem` with the party's variables, all the constraints and costs on those, and the
*foreign* variables that these mention. Of the owners of a constraint or a cost, the first is its
*keeper*: it numbers, lowers and counts it, so that this is done once. Internal.
"""
