"""Works out the parts of an expression that do not depend on any variable."""

from __future__ import annotations

from mpi_discsp.model.expressions.tree import COMPARISONS, Call, Expr, Op, Var, evaluate


def is_truth_value(expr: Expr) -> bool:
    """Say whether it always has a value, and that value is 0 or 1."""
    return isinstance(expr, Call) and expr.op >= Op.LT


def negation(expr: Expr) -> Expr:
    """Return what is 1 where the expression is false or has no value, and 0 elsewhere."""
    if isinstance(expr, int):
        return int(not expr)
    if isinstance(expr, Call) and expr.op is Op.NOT and is_truth_value(expr.operands[0]):
        return expr.operands[0]
    return Call(Op.NOT, (expr,))


def fold(expr: Expr) -> Expr:
    """Return an expression with the same value everywhere. Check its `magnitude` first."""
    if not isinstance(expr, Call):
        return expr if isinstance(expr, Var) else int(expr)
    op, operands = expr.op, tuple([fold(operand) for operand in expr.operands])
    if all(isinstance(operand, int) for operand in operands):
        try:
            return evaluate(Call(op, operands), ())
        except ZeroDivisionError:
            return Call(op, operands)
    if op in (Op.AND, Op.OR):
        return _connective(op, operands)
    if op is Op.NOT:
        return negation(operands[0])
    if op is Op.IF and isinstance(operands[0], int):
        return operands[1 if operands[0] else 2]
    if op is Op.IF and operands[1:] == (1, 0):
        return truth(operands[0])
    if op is Op.ADD:
        return Call(op, tuple(map(_as_multiple, operands)))
    if op in COMPARISONS:
        return _comparison(op, *operands)
    return Call(op, operands)


def _as_multiple(term: Expr) -> Expr:
    """In a sum, `9 if test else 0` becomes `9 * test`, which is linear."""
    match term:
        case Call(Op.IF, (test, int(amount), 0)):
            return Call(Op.MUL, (amount, truth(test)))
        case Call(Op.IF, (test, 0, int(amount))):
            return Call(Op.MUL, (amount, negation(test)))
    return term


def truth(expr: Expr) -> Expr:
    """Return what is 1 where the expression is true, and 0 elsewhere."""
    return expr if is_truth_value(expr) else Call(Op.NE, (expr, 0))


def _connective(op: Op, operands: tuple[Expr, ...]) -> Expr:
    decisive = op is Op.OR
    kept: list[Expr] = []
    for operand in operands:
        if isinstance(operand, Call) and operand.op is op:
            kept += operand.operands
        elif not isinstance(operand, int):
            kept.append(operand)
        elif bool(operand) == decisive:
            return int(decisive)
    return truth(kept[0]) if len(kept) == 1 else Call(op, tuple(kept))


def _comparison(op: Op, left: Expr, right: Expr) -> Expr:
    """A test between two constants, such as `(9 if x == y else 0) == 0`, is just that test."""
    compare = COMPARISONS[op]
    if isinstance(right, int) and (choice := _two_valued(left)):
        then, otherwise = compare(choice[1], right), compare(choice[2], right)
    elif isinstance(left, int) and (choice := _two_valued(right)):
        then, otherwise = compare(left, choice[1]), compare(left, choice[2])
    else:
        return Call(op, (left, right))
    if then == otherwise:
        return int(then)
    return truth(choice[0]) if then else negation(choice[0])


def _two_valued(expr: Expr) -> tuple[Expr, int, int] | None:
    """Return a test, the value where it holds and the value where it does not."""
    if not isinstance(expr, Call):
        return None
    if is_truth_value(expr):
        return expr, 1, 0
    match expr.op, expr.operands:
        case Op.IF, (test, int(then), int(otherwise)):
            return test, then, otherwise
        case Op.MUL, (int(factor), test) | (test, int(factor)) if is_truth_value(test):
            return test, factor, 0
    return None
