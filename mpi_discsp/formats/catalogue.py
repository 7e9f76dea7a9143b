"""Every format that we know: how to recognise it, and its reader or what to do instead.

A format that is only named becomes one that is read when its `remedy` gives way to a `reader`.
The patterns stay uncompiled, because every rank imports this table and only one reads.
"""

from __future__ import annotations

from typing import Final, NamedTuple

HDF5_SIGNATURE: Final = b"\x89HDF\r\n\x1a\n"


class Format(NamedTuple):
    """`signature` matches the start of the bytes, and `mark` that of the text after # comments.

    Either settles the matter, and the first entry that matches wins. `shape` names a function of
    `shapes.py`, which is asked only about a file that has no mark of any format.
    """

    name: str  # This is what --format takes.
    title: str
    extensions: str = ""  # They are separated by spaces, and --format takes them too.
    signature: bytes = b""
    mark: bytes = b""
    shape: str = ""
    reader: str = ""  # This module of `formats` reads it, with `read` unless it is HDF5.
    remedy: str = ""


_DIMACS_COMMENTS = rb"(?:\s++|[cC#].*+)*+"
_DIMACS = _DIMACS_COMMENTS + rb"(?i:p[ \t]++%b[ \t]++-?\d)"
_XML = rb"(?=<)(?s:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*+<"
_STARRED_COMMENTS = rb"(?:\s++|\*.*+)*+"
_TAILLARD = rb"(?i)(?:nb|number) of jobs.*+[\d\s]++"
_ZINC = (
    rb"(?:\s++|%.*+|/\*(?s:.*?)\*/)*+(?:(?:var|par|array|set of|include|predicate|constraint|enum"
    rb"|solve|function)[ \t\[(]|(?:int|bool|float|string) ?:)(?=[^;#]*+;)"
)

_AS_GRAPH = (
    "To colour it, save it as an edge list, with a line 'U V' for each edge, as NetworkX's "
    "write_edgelist does"
)
_AS_MODEL = "Restate it in XCSP3 or in TOML, with finite integer domains"
_AS_TASKS = "Export the tasks as xlsx or CSV, with their names, durations and predecessors"

# A mark comes before any looser one that would match the same file.
CATALOGUE: Final = (
    Format("hdf5", "an HDF5 file", "h5", signature=HDF5_SIGNATURE, reader="hdf5.problem"),
    Format(
        "binary-dimacs",
        "a binary DIMACS graph",
        signature=rb"\d++\s++(?:c.*+\s++)*+p (?:edge|col) .*+\n(?!(?:\s++|c .*+)*+[en] \d)",
        remedy="Convert it to a text graph with DIMACS's bin2asc",
    ),
    Format(
        "office",
        "a binary MS Project or Excel file",
        "mpp xls",
        signature=rb"\xd0\xcf\x11\xe0",
        remedy=_AS_TASKS,
    ),
    Format(
        "wcnf",
        "weighted MaxSAT (WCNF)",
        "wcnf",
        mark=_DIMACS_COMMENTS
        + rb"(?:p[ \t]++wcnf\b|[-\d\s]*+h(?:[ \t]++-?\d++)++[ \t]*+(?:\n|\Z))",
        reader="dimacs.wcnf",
    ),
    Format(
        "pace", "a PACE graph", mark=_DIMACS % rb"(?:tw|td|tdp|ds|vc|cep|tww)", remedy=_AS_GRAPH
    ),
    Format(
        "cnf", "DIMACS CNF", mark=_DIMACS % rb"[a-z]*nf[a-z]*+", shape="cnf", reader="dimacs.cnf"
    ),
    Format("col", "a DIMACS graph", mark=_DIMACS % rb"[a-z]++", shape="col", reader="dimacs.graph"),
    Format("graphml", "a GraphML graph", "graphml", mark=_XML + rb"graphml\b", remedy=_AS_GRAPH),
    Format("gexf", "a GEXF graph", "gexf", mark=_XML + rb"gexf\b", remedy=_AS_GRAPH),
    Format(
        "ms-project",
        "an MS Project XML file",
        mark=_XML + rb"Project\b[^>]*schemas\.microsoft\.com/project",
        remedy=_AS_TASKS,
    ),
    Format("xcsp", "XCSP", "xml xcsp2 xcsp3 frodo", mark=rb"<", reader="xcsp"),
    Format(
        "matrix-market",
        "a Matrix Market file",
        "mtx",
        mark=rb"(?i)%%?MatrixMarket",
        reader="graphs.matrix_market",
    ),
    Format(
        "dot",
        "a Graphviz graph",
        "dot gv",
        mark=rb"(?:strict\s++)?(?:di)?graph\b[^{\n=:]*+\s*+\{",
        remedy=_AS_GRAPH,
    ),
    Format("gml", "a GML graph", "gml", mark=rb"(?:Creator.*+\s++)?graph\s*+\[", remedy=_AS_GRAPH),
    Format("pajek", "a Pajek graph", mark=rb"(?i)\*vertices[ \t]++\d", remedy=_AS_GRAPH),
    Format(
        "opb",
        "a pseudo-Boolean problem (OPB)",
        "opb wbo",
        mark=rb"\*[ \t]*+#variable=|"
        + _STARRED_COMMENTS
        + rb"(?:m(?:in|ax):\s*+)?[-+]?\d++[ \t]++~?x\d[^;]*+;",
        remedy="Restate it in XCSP3 or in TOML, as sums over 0/1 variables",
    ),
    Format(
        "mps",
        "a linear program (MPS)",
        "mps",
        mark=_STARRED_COMMENTS + rb"NAME\b.*+\s++(?:OBJSENSE\s++\w++\s++)?ROWS\b",
        remedy=_AS_MODEL,
    ),
    Format(
        "lp",
        "a linear program (LP)",
        "lp",
        mark=rb"(?i)(?:\s++|\\.*+|//.*+|/\*(?s:.*?)\*/)*+m(?:in|ax)(?:imi[sz]e|imum)?"
        rb"(?:[ \t]*+:[^;]*+;|\s(?s:.*?)\n[ \t]*+(?:subject to|such that|s\.?t\.?)\s)",
        remedy=_AS_MODEL,
    ),
    Format(
        "flatzinc",
        "a FlatZinc model",
        "fzn",
        mark=_ZINC
        + rb"(?s:.*?)(?::: ?output_(?:var|array)|\nconstraint (?:int|bool|array|fzn)_\w++\()",
        remedy=_AS_MODEL,
    ),
    Format("minizinc", "a MiniZinc model or its data", "mzn dzn", mark=_ZINC, remedy=_AS_MODEL),
    Format(
        "smt-lib",
        "an SMT-LIB script",
        "smt2",
        mark=rb"(?:\s++|;.*+)*+\((?:set|declare)-",
        remedy=_AS_MODEL,
    ),
    Format(
        "tsplib",
        "a routing problem (TSPLIB)",
        "tsp atsp vrp",
        mark=rb"NAME ?:.*+\n(?:COMMENT.*+\n)*+TYPE ?:",
        remedy=_AS_MODEL,
    ),
    Format(
        "rcpsp-max",
        "a project with time lags (RCPSP/max)",
        "sch",
        mark=rb"\d++(?:[ \t]++\d++){3,}+\s++0\s[\d\s]*+\[-?\d",
        reader="scheduling.rcpsp_max",
    ),
    Format(
        "open-shop",
        "an open shop in Taillard's layout",
        mark=_TAILLARD + rb"processing times\b[\d\s:]*+machines\b",
        remedy="List its operations in a TOML file under [tasks], with a resource for each machine "
        "and for each job. If the operations of a job do have an order, add --format taillard",
    ),
    Format(
        "flow-shop",
        "a flow shop in Taillard's layout",
        mark=_TAILLARD + rb"processing times\b",
        shape="flow_shop",
        remedy="If its jobs may overtake each other, rewrite it as a job shop: a line 'JOBS "
        "MACHINES', then a line of 'MACHINE DURATION' pairs for each job",
    ),
    Format(
        "taillard",
        "a job shop in Taillard's layout",
        mark=_TAILLARD + rb"times\b",
        shape="taillard",
        reader="scheduling.taillard",
    ),
    Format(
        "task-list",
        "a task list",
        "xlsx",
        signature=rb"PK\x03\x04",
        shape="task_list",
        reader="tasks.reader",
    ),
    Format("toml", "TOML", mark=rb"""\[|[\w"'. \t-]++=""", reader="toml.reader"),
    Format(
        "psplib",
        "a PSPLIB project",
        "sm mm",
        mark=rb"file with basedata|projects\s*:|jobs\s*+\(|\*{4}(?:[*\s]*+\Z|(?is:.*?"
        rb"(?:file with basedata|jobs\s*+\(|precedence\s*+relations|requests/durations)))",
        reader="scheduling.psplib",
    ),
    Format(
        "pydcop",
        "pyDCOP YAML",
        "yaml yml",
        mark=rb"""---|%YAML|["']?\w++["']?[ \t]*+:(?:\s|\Z)""",
        reader="pydcop.reader",
    ),
    Format(
        "jobshop", "an OR-Library job shop", "jss", shape="job_shop", reader="scheduling.jobshop"
    ),
    Format(
        "patterson", "a Patterson project", "rcp", shape="patterson", reader="scheduling.patterson"
    ),
    Format(
        "flexible-jobshop",
        "a flexible job shop",
        "fjs",
        shape="flexible_job_shop",
        reader="scheduling.flexible_jobshop",
    ),
    Format(
        "wcsp",
        "a weighted CSP in toulbar2's format",
        shape="wcsp",
        remedy="Restate it in TOML, with a table of `costs` for each function",
    ),
    Format("metis", "a METIS graph", "graph", shape="metis", remedy=_AS_GRAPH),
    Format(
        "edge-list", "an edge list", "edgelist edges", shape="edge_list", reader="graphs.edge_list"
    ),
    Format(
        "counted-edges",
        "an edge list under a line of counts",
        shape="counted_edges",
        reader="graphs.counted_edges",
    ),
)


def called(word: str) -> Format | None:
    """Return the format that has this name or extension."""
    word = word.lower()
    return next((f for f in CATALOGUE if word in (f.name, *f.extensions.split())), None)
