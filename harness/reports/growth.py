"""What `growth` found."""

from math import log10

from harness.errors import HarnessError
from harness.explore.growth.fit import Growth, Quantity
from harness.reports.drawing.plots import ratio_plot, ratios_of
from harness.reports.findings import Findings, evidence, in_heading, over

_NAMES = ("factorial", "rate", "exponent")


def _digits(quantity: Quantity) -> str:
    if quantity.uncertainty:
        return f"{quantity.value:.{max(0, round(-log10(quantity.uncertainty)))}f}"
    return f"{quantity.value:.12g}"


def of_growth(found: Growth) -> Findings:
    fit, source, sizes = found.fit, found.source, found.terms.sizes
    quantities: list[Quantity | None] = [None] * len(_NAMES)
    if fit:
        simple = str(fit.factorial) if fit.rate.exact else None
        quantities = [Quantity(float(fit.factorial), 0, simple), fit.rate, fit.exponent]
    status = (
        "unsettled"
        if not fit
        else "estimate"
        if not source
        else "derived"
        if source.derived
        else "conjecture"
    )
    findings = Findings(
        evidence(sizes) | {"status": status, "period": fit and fit.period, "equation": source and source.name}
    )
    for name, each in zip(_NAMES, quantities):
        findings.data[name] = each and each.value
        findings.data |= {
            f"{name}_uncertainty": each and each.uncertainty,
            f"{name}_exact": each and each.exact,
        }
    form = "C * n!**factorial * rate**n * n**exponent"
    if fit is None:
        findings.notes.append(
            f"The terms for {over(sizes)} do not settle on {form}, so there is no estimate."
        )
        return findings
    rows = [
        [
            name,
            _digits(each),
            each.exact
            or (f"an estimate, to within {each.uncertainty:g}" if each.uncertainty else "an estimate"),
        ]
        for name, each in zip(_NAMES, quantities)
        if each
    ]
    basis = f"by {source.name}" if source else "by ratio extrapolation and differential approximants"
    findings.tables.append(
        (
            f"{in_heading(found.expression)} ~ {form}, {basis}, from {over(sizes)}",
            ["", "value", "exactly"],
            rows,
        )
    )
    findings.notes += [f"C may depend on n modulo {fit.period}."] * (fit.period > 1)
    return findings


def plot(found: Growth) -> str:
    terms, fit = dict(zip(found.terms.sizes, found.terms.values)), found.fit
    if fit:
        rate, exponent = abs(fit.rate.value), fit.exponent.value
        drawn = ratio_plot(
            ratios_of(terms, fit.period, fit.factorial), lambda along: rate * (1 + exponent * along)
        )
    else:
        drawn = ratio_plot(ratios_of(terms))
    if drawn is None:
        raise HarnessError("too few neighbouring terms are other than 0 to plot their ratios")
    return drawn.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1) + "\n"
