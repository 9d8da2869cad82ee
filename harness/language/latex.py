"""A formula in the language of expressions, as LaTeX."""

import ast

from harness.language.syntax import Source, parse

_SUM, _PRODUCT, _ATOM = range(3)


def latex(formula: str) -> str:
    r"""For the formulas that the harness itself writes. A sum may be longer than an expression can be.

    >>> latex("a(n) == binomial(2*n, n)/(n + 1) - 3*derivative(A)**2")
    "a(n) = \\frac{\\binom{2 n}{n}}{n + 1} - 3 {A'}^{2}"
    """
    pieces, depth, begin = [], 0, 0
    for place, letter in enumerate(formula + " + "):
        depth += (letter in "([") - (letter in ")]")
        sign = (
            next((s for s in (" + ", " - ", " == ") if (formula + " + ").startswith(s, place)), None)
            if letter == " "
            else None
        )
        if sign and not depth:
            pieces += [_written(parse(Source(formula[begin:place])).tree, _SUM), sign.replace("==", "=")]
            begin = place + len(sign)
    return "".join(pieces[:-1])


def _written(node: ast.expr, least: int) -> str:
    text, binding = _parts(node)
    return text if binding >= least else rf"\left({text}\right)"


def _parts(node: ast.expr) -> tuple[str, int]:
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            sign = "+" if isinstance(operator, ast.Add) else "-"
            return f"{_written(left, _SUM)} {sign} {_written(right, _PRODUCT)}", _SUM
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{_written(operand, _PRODUCT)}", _SUM
        case ast.BinOp(left, ast.Mult(), right):
            first, second = (
                _written(left, _SUM if isinstance(left, ast.UnaryOp) else _PRODUCT),
                _written(right, _PRODUCT),
            )
            return first + (r" \cdot " if second.lstrip("{")[0].isdigit() else " ") + second, _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_written(left, _SUM)}}}{{{_written(right, _SUM)}}}", _PRODUCT
        case ast.BinOp(left, ast.Pow(), right):
            base = _written(left, _ATOM)
            return (base if base.isalnum() else f"{{{base}}}") + f"^{{{_written(right, _SUM)}}}", _PRODUCT
        case ast.Subscript(ast.Tuple(cases), ast.BinOp(_, ast.Mod(), ast.Constant(period))):
            rows = (
                rf"{_written(each, _SUM)} & n \equiv {i} \pmod{{{period!r}}}" for i, each in enumerate(cases)
            )
            return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}", _ATOM
        case ast.Call(
            ast.Name("prod"),
            [ast.GeneratorExp(term, [ast.comprehension(ast.Name(k), ast.Call(_, [low, high]))])],
        ):
            limits = f"_{{{k} = {_written(low, _SUM)}}}^{{{_written(high, _SUM)} - 1}}"
            return rf"\prod{limits} {_written(term, _PRODUCT)}", _PRODUCT
        case ast.Call(ast.Name("factorial" | "derivative" as name), [argument]):
            return _written(argument, _ATOM) + ("!" if name == "factorial" else "'"), _ATOM
        case ast.Call(ast.Name(name), arguments):
            texts = [_written(argument, _SUM) for argument in arguments]
            if name in ("binomial", "sqrt"):
                return "\\" + name.replace("binomial", "binom") + "".join(
                    f"{{{text}}}" for text in texts
                ), _ATOM
            return f"{name}({', '.join(texts)})", _ATOM
    return ast.unparse(node), _ATOM
