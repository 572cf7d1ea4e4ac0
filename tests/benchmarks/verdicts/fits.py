"""Random decks for the six programs, each with its answer in mpmath from the decimals on its cards."""

import math

import mpmath
from mpmath import matrix, mpf

from tests.benchmarks.verdicts.problems import Problem, Result
from tests.decks import fields, fitlos_control, polfit_case

# A unit in the last place of 1, in single and in double precision.
LAST_PLACE = {
    "ibm7090": (2**-26, 2**-53),
    "ibm7094": (2**-26, 2**-53),
    "ibm370": (2**-20, 2**-52),
    "hp1000": (2**-22, 2**-38),
    "cdc3600": (2**-35, 2**-83),
    "cdc6600": (2**-47, 2**-95),
    "modern": (2**-52, 2**-52),
}


def _machine(random, own):
    return own if random.random() < 0.7 else random.choice(sorted(LAST_PLACE))


def _text(value):
    """It fits ten columns."""
    return f"{value:.{max(0, 7 - len(str(int(abs(value)))))}f}".ljust(2, ".") + "." * (abs(value) >= 1e6)


def _points(random, count, degree, is_ill, farthest=4.0):
    """As text. An ill-conditioned set lies far from the origin in x, or has a faint signal on a great y."""
    origin, level, height = random.uniform(-1, 0.5), 0, 10 ** random.uniform(0, 2)
    if is_ill and random.random() < 0.75:
        origin = 10 ** random.uniform(0.3, farthest)
    elif is_ill:
        level, height = 10 ** random.uniform(2, 4), 10 ** random.uniform(-2, 0.5)
    if random.random() < 0.12:
        # Exactly on a line, so that the scatter and the higher coefficients are zero.
        slope, first = random.randint(1, 9) / 4, round(origin) + 1
        return [(_text(first + n), _text(round(level) + 3 + slope * n)) for n in range(count)]
    shape, noise = [random.uniform(0.3, 1) * random.choice((-1, 1)) for _ in range(degree + 1)], random.uniform(1, 3)
    spots = [2 * (n + random.uniform(0.1, 0.9)) / count for n in range(count)]
    heights = [sum(a * (t - 1) ** power for power, a in enumerate(shape)) + random.gauss(0, 10**-noise) for t in spots]
    return [(_text(origin + t), _text(level + height * y)) for t, y in zip(spots, heights, strict=True)]


def _columns(rows):
    return [[mpf(text) for text in column] for column in zip(*rows, strict=True)]


def _least_squares(basis, y, w, constraints=()):
    """The coefficients, the inverse of the bordered normal matrix, the fitted values and the residual sum."""
    count, columns = len(basis[0]), list(zip(*basis, strict=True))
    normal, right = matrix(count + len(constraints)), matrix(count + len(constraints), 1)
    for i, column in enumerate(columns):
        weighted = [a * b for a, b in zip(column, w, strict=True)]
        right[i] = mpmath.fdot(weighted, y)
        for j in range(count):
            normal[i, j] = mpmath.fdot(weighted, columns[j])
    for k, (*row, value) in enumerate(constraints, count):
        right[k] = value
        for j in range(count):
            normal[k, j] = normal[j, k] = row[j]
    inverse = normal**-1
    coefficients = list(inverse * right)[:count]
    fitted = [mpmath.fdot(row, coefficients) for row in basis]
    return coefficients, inverse, fitted, sum(c * (a - b) ** 2 for a, b, c in zip(y, fitted, w, strict=True))


class _Results(list):
    """Gathers a fit's results, with the rule for what is about zero."""

    def __init__(self, fit, y, w, basis, scatter, last_place):
        super().__init__()
        self.fit, self.last_place = fit, last_place
        self.span, self.weight = max(y) - min(y) or abs(y[0]), mpmath.sqrt(sum(w) / len(w))
        self.terms = [self.span / max(map(abs, column)) for column in zip(*basis, strict=True)]
        self.is_exact = scatter <= last_place * max(map(abs, y)) * self.weight

    def add(self, key, true, sizes, is_estimate=False, is_square=False):
        printed = self.fit[key].ravel().tolist() if isinstance(true, list) else [self.fit[key]]
        true = true if isinstance(true, list) else [true]
        sizes = sizes if isinstance(sizes, list) else [sizes] * len(true)
        for index, (found, value, size) in enumerate(zip(printed, true, sizes, strict=True)):
            is_zero = abs(value) ** (0.5 if is_square else 1) <= self.last_place * size or (
                is_estimate and self.is_exact
            )
            self.append(Result(f"{key} {index}", found, value, size if is_zero else abs(value), is_estimate, is_square))

    def add_scatter(self, key, true, is_square=False):
        self.add(key, true, self.span * self.weight, True, is_square)


def _linear(run, rows, powers, last_place, constraints=(), divisor=None):
    x, y, *rest = _columns(rows)
    w, basis = rest[0] if rest else [mpf(1)] * len(x), [[spot**power for power in powers] for spot in x]
    coefficients, inverse, fitted, total = _least_squares(basis, y, w, constraints)
    variance = total / (divisor or len(x) - len(powers) + len(constraints))
    results = _Results(run.fits[0], y, w, basis, mpmath.sqrt(variance), last_place)
    results.add("coefficients", coefficients, results.terms)
    if "standard_errors" in run.fits[0]:
        errors = [mpmath.sqrt(abs(variance * inverse[k, k])) for k in range(len(powers))]
        results.add("standard_errors", errors, results.terms, is_estimate=True)
    return results, fitted, total, variance


def _weighted(random, points):
    return [(*point, _text(random.uniform(0.5, 3))) for point in points]


def polfit(random, is_ill):
    degree, machine = random.randint(1, 7 if is_ill else 3), _machine(random, "ibm7090")
    rows = _weighted(random, _points(random, random.randint(degree + 3, 25), degree, is_ill, 2.5))

    def results(run):
        found, fitted, _, variance = _linear(run, rows, range(degree + 1), LAST_PLACE[machine][0])
        found.add_scatter("standard_error_of_fit", mpmath.sqrt(variance))
        found.add("fitted", fitted, found.span)
        return found

    return Problem(["$POLFIT", *polfit_case(rows, degree)], machine, results)


def llsqf(random, is_ill):
    degree, machine = random.randint(1, 5 if is_ill else 3), _machine(random, "hp1000")
    rows = _points(random, random.randint(degree + 3, 25), degree, is_ill, 2.5)

    def results(run):
        found, _, total, variance = _linear(run, rows, range(degree + 1), LAST_PLACE[machine][0], divisor=len(rows))
        found.add_scatter("residual_sum", total, is_square=True)
        found.add_scatter("rms_error", mpmath.sqrt(variance))
        return found

    control = f"{len(rows):10}{degree + 1:5}"
    return Problem(["$LLSQF", "CASE", control, "(2F10.0)", *(fields(*row) for row in rows)], machine, results)


def dgjfit(random, is_ill):
    degree, machine = random.randint(2, 7 if is_ill else 4), _machine(random, "cdc3600")
    rows = _weighted(random, _points(random, random.randint(degree + 3, 20), degree, is_ill))
    constraints = [[_text(random.uniform(-2, 2)) for _ in range(degree + 2)] for _ in range(random.random() < 0.3)]

    def results(run):
        true_constraints = [[mpf(text) for text in row] for row in constraints]
        found, _, total, variance = _linear(run, rows, range(degree + 1), LAST_PLACE[machine][1], true_constraints)
        found.add_scatter("residual_sum", total, is_square=True)
        found.add_scatter("variance", variance, is_square=True)
        return found

    control = f"{len(rows):10}" + fields(degree + 1, len(constraints), 0, 1, width=5)
    cards = ["$DGJFIT", "CASE", control, "(3D10.0)", *(fields(*row) for row in rows)]
    for row in constraints:
        cards += ["(7D10.0)", *(fields(*row[at : at + 7]) for at in range(0, len(row), 7))]
    return Problem(cards, machine, results)


def vc04(random, is_ill):
    machine, is_double = _machine(random, "ibm370"), random.random() < 0.4
    rows = _weighted(random, _points(random, random.randint(4, 40), 1, is_ill, 5.5))

    def results(run):
        found, fitted, total, variance = _linear(run, rows, range(2), LAST_PLACE[machine][is_double])
        _, y, w = _columns(rows)
        about_mean = _least_squares([[1]] * len(y), y, w)[3]
        found.add_scatter("residual_deviation", mpmath.sqrt(variance))
        found.add("correlation", mpmath.sqrt(1 - total / about_mean) * mpmath.sign(fitted[-1] - fitted[0]), 1)
        return found

    control = f"{len(rows):10}    1   B{'D' * is_double}"
    return Problem(["$VC04", "CASE", control, "(3F10.0)", *(fields(*row) for row in rows)], machine, results)


def fitlos(random, is_ill):
    degree, segments = random.randint(2, 3), random.randint(1, 4)
    machine, share = "modern" if random.random() < 0.8 else "ibm7094", random.randint(degree + 2, 7)
    rows = _weighted(random, _points(random, share * segments + 1, 4, is_ill, 5))
    joints = [rows[share * n][0] for n in range(1, segments)]

    def results(run):
        (x, y, w), knots, powers = _columns(rows), [mpf(joint) for joint in joints], range(degree + 1)
        basis = [[spot**power for power in powers] + [max(spot - knot, 0) ** degree for knot in knots] for spot in x]
        # A point on a joint counts twice.
        found, _, fitted, _ = _least_squares(
            basis, y, [a * (1 + (spot in knots)) for a, spot in zip(w, x, strict=True)]
        )
        coefficients = found[: degree + 1]
        for jump, knot in zip(found[degree + 1 :], knots, strict=True):
            added = [jump * math.comb(degree, power) * (-knot) ** (degree - power) for power in powers]
            coefficients += [a + b for a, b in zip(coefficients[-degree - 1 :], added, strict=True)]
        freedom, ones = len(x) - degree * len(knots), [mpf(1)] * len(x)

        def about_mean(values):
            return _least_squares([[1]] * len(x), values, ones)[3]

        variance = about_mean([a - b for a, b in zip(fitted, y, strict=True)]) / freedom
        listed = _Results(run.fits[0], y, ones, [row[: degree + 1] for row in basis], variance**0.5, 2**-52)
        listed.add("coefficients", coefficients, listed.terms * segments)
        listed.add("fitted", fitted, listed.span)
        listed.add_scatter("variance", variance, is_square=True)
        listed.add_scatter("standard_deviation", mpmath.sqrt(variance))
        both = (about_mean(y) + about_mean(fitted) - variance * freedom) / 2
        listed.add("correlation", both / mpmath.sqrt(about_mean(y) * about_mean(fitted)) * freedom / len(x), 1)
        return listed

    cards = ["$FITLOS", "CASE", fitlos_control(degree, len(rows), 1, len(joints), flags="FFFT"), "(3F10.0)"]
    cards += [*(fields(*row) for row in rows), *["(7F10.0)", fields(*joints)] * bool(joints), "  0"]
    return Problem(cards, machine, results)


# The formula, typical parameters, and the value with its derivatives.
_MODELS = [
    ("B(1)*DEXP(B(2)*X)", (5, -0.6), lambda b, x: (b[0] * (e := mpmath.exp(b[1] * x)), e, b[0] * x * e)),
    ("B(1)*X/(B(2)+X)", (3, 1.5), lambda b, x: (b[0] * (q := x / (b[1] + x)), q, -b[0] * q / (b[1] + x))),
    ("B(1)*X**B(2)", (2, 0.7), lambda b, x: (b[0] * (p := x ** b[1]), p, b[0] * p * mpmath.log(x))),
    (
        "B(1)+B(2)*DEXP(-0.5D0*B(3)*X)",
        (1, 4, 1.5),
        lambda b, x: (b[0] + b[1] * (e := mpmath.exp(-b[2] * x / 2)), 1, e, -b[1] * x * e / 2),
    ),
]


def _minimum(model, x, y, parameters):
    """By Gauss and Newton's method, with halved steps."""

    def residual_sum(at):
        return sum((model(at, spot)[0] - height) ** 2 for spot, height in zip(x, y, strict=True))

    for _ in range(300):
        rows = [model(parameters, spot) for spot in x]
        basis, misses = [row[1:] for row in rows], [height - row[0] for row, height in zip(rows, y, strict=True)]
        step, before = _least_squares(basis, misses, [1] * len(x))[0], residual_sum(parameters)
        if all(abs(change) < abs(value) * 1e-28 for change, value in zip(step, parameters, strict=True)):
            return parameters, basis, before
        trials = ([b + change / 2**n for b, change in zip(parameters, step, strict=True)] for n in range(40))
        if not (parameters := next((trial for trial in trials if residual_sum(trial) < before), None)):
            break
    return None


def nlsqf(random, is_ill):
    (formula, usual, model), machine = random.choice(_MODELS), _machine(random, "hp1000")
    meant, noise = [value * random.uniform(0.7, 1.3) for value in usual], 10 ** -random.uniform(2, 4)
    # An ill-conditioned case sees too short a stretch of the curve, or is told to stop too soon.
    is_short = is_ill and random.random() < 0.6
    width, count = 10 ** -random.uniform(0.3, 1.5) if is_short else 4, random.randint(6, 10)
    noise *= width**2 if is_short else 1
    spots = [0.5 + width * n / count for n in range(count)]
    rows = [(_text(x), _text(float(model(meant, x)[0]) + random.gauss(0, noise))) for x in spots]
    tolerance = noise * 10 ** random.uniform(0.2, 2) if is_ill and not is_short else 0.0

    def results(run):
        x, y = _columns(rows)
        with mpmath.workdps(90):
            if not (found := _minimum(model, x, y, [mpf(value) for value in run.fits[0].coefficients])):
                return None
        parameters, basis, total = found
        error = mpmath.sqrt(total / count)
        listed = _Results(run.fits[0], y, [1] * count, basis, error, LAST_PLACE[machine][1])
        listed.add("coefficients", parameters, listed.terms)
        # A residual sum that is true of the printed parameters is no fault, though it is not the least.
        own = sum((model(run.fits[0].coefficients.tolist(), a)[0] - b) ** 2 for a, b in zip(x, y, strict=True))
        if abs(run.fits[0]["residual_sum"] - own) > own / 100:
            listed.add_scatter("residual_sum", total, is_square=True)
            listed.add_scatter("rms_error", error)
        return listed

    source = ["DOUBLE PRECISION FUNCTION F(B,X)", "DOUBLE PRECISION B(3),X", f"F = {formula}", "RETURN", "END"]
    control = f"{count:10}" + fields(len(usual), 8, random.choice((2, 3)), width=5) + f"{tolerance:15.3E}"
    start = fields(*(_text(value * random.uniform(0.85, 1.15)) for value in meant))
    cards = ["$NLSQF", *(f"      {line}" for line in source), "$DATA", "CASE", control, "(2D10.0)"]
    return Problem([*cards, *(fields(*row) for row in rows), "(7D10.0)", start], machine, results)
