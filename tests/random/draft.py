"""A model while it is being drawn. Terms and rows are stated on the unit box, whatever the variables' real ranges."""

from math import ceil, floor, inf, prod
from random import Random

from tests.random.expression import total, variable
from tests.random.model import Model, Row, Variable

MOST_INTEGER_POINTS = 256


class Draft(Random):
    """`rise[j]` goes from 0 to 1 over variable j's range and `fall[j]` from 1 to 0; neither ever rounds below 0.

    `anchor` is a point that all rows allow, unless the model is meant to be infeasible.
    """

    def begin(self, integers):
        self.model, self.integers = Model(), integers
        self.rise, self.fall, self.origin, self.span, self.anchor, self.terms = [], [], [], [], [], []
        return self

    def chance(self, probability):
        return self.random() < probability

    def number(self, low, high):
        """With two decimals, or often whole, so that ties and degenerate vertices are common."""
        if self.chance(0.3) and ceil(low) <= floor(high):
            return float(self.randint(ceil(low), floor(high)))
        return round(self.uniform(low, high), 2)

    def some(self, least=1, most=3):
        """The indices of a few variables."""
        n = len(self.rise)
        return self.sample(range(n), min(n, self.randint(least, most)))

    def add_variables(self, most=4, least=1, plain=False, reflect=False, scale=False, fixed=False):
        n = max(self.randint(least, most), self.randint(least, most))
        whole = self.choice([n, n, n + 2, self.randint(1, n)]) if self.integers else 0
        for j in range(max(n, whole)):
            low, high = self.integer_range(whole - j - 1, plain) if j < whole else self.real_range(plain, scale)
            self.add_variable(Variable(low, high, integer=j < whole, reflected=reflect and self.chance(0.5)))
            if fixed and self.chance(0.15):
                self.model.variables[j].low = self.model.variables[j].high = self.anchor[j]

    def integer_range(self, still_to_come, plain):
        points = prod(floor(v.high) - ceil(v.low) + 1 for v in self.model.variables if v.integer)
        width = min(self.choice([1, 1, 2, 3, 7, 20]), MOST_INTEGER_POINTS // (points << still_to_come) - 1)
        low = 0 if plain else self.choice([0, 0, 0, 1, -2])
        return float(low), low + max(width, 1) + (0.5 if not plain and self.chance(0.1) else 0.0)

    def real_range(self, plain, scale):
        if scale and self.chance(0.6):
            width = 10.0 ** self.randint(-8, 8)
            low = self.choice([0.0, 0.0, -width, 100 * width])
            return low, low + width
        if plain or self.chance(0.5):
            return 0.0, 1.0
        low = self.choice([0.0, self.number(-5, 5)])
        return low, low + self.number(0.2, 10)

    def add_variable(self, v):
        x, width, reflected = variable(len(self.rise)), v.high - v.low, v.reflected
        up, down = x - v.low if v.low else x, v.high - x
        if width != 1:
            up, down = (up / width, down / width) if self.chance(0.5) else (1 / width * up, 1 / width * down)
        self.rise.append(down if reflected else up)
        self.fall.append(up if reflected else down)
        self.origin.append(v.high if reflected else v.low)
        self.span.append(-width if reflected else width)
        inside = v.low + self.number(0.15, 0.85) * width
        self.anchor.append(float(self.randint(ceil(v.low), floor(v.high))) if v.integer else inside)
        self.model.variables.append(v)

    def form(self, coordinates=None, most=3):
        """A linear form with positive coefficients, which stays within [0, 3] on the unit box."""
        coordinates = coordinates or self.rise
        return total(self.weighted(coordinates[j], 0.2, 1) for j in self.some(1, most))

    def weighted(self, term, low=0.2, high=3):
        weight = self.number(low, high)
        return term if weight == 1 else weight * term

    def add_terms(self, makers, least=1, most=3):
        self.terms += [self.weighted(self.choice(makers)(self)) for _ in range(self.randint(least, most))]

    def add_slopes(self, low=-2, high=3):
        for v, span in zip(self.model.variables, self.span, strict=True):
            v.slope += self.number(low, high) / span

    def add_row(self, weights, below=inf, above=inf):
        """Keeps the sum of weights[j] * rise[j] within `below` and `above` of its value at the anchor."""
        coefficients = {j: weight / self.span[j] for j, weight in weights.items() if weight}
        activity = sum(a * self.anchor[j] for j, a in coefficients.items())
        self.model.rows.append(Row(coefficients, activity - below, activity + above))
        return self.model.rows[-1]

    def add_budget(self):
        weights = {j: self.number(0.5, 2) for j in range(len(self.rise))}
        return self.add_row(dict.fromkeys(weights, 1.0) if self.chance(0.4) else weights, above=self.number(0, 0.5))

    def add_any_row(self):
        slack = self.number(0, 0.6)
        below, above = self.choice([(inf, slack), (slack, inf), (slack, self.number(0, 0.6)), (0, 0)])
        return self.add_row({j: self.number(-2, 2) for j in self.some(2, 4)}, below, above)

    def add_usual_rows(self):
        if self.chance(0.6):
            self.add_budget()
        if self.chance(0.4):
            self.add_any_row()

    def finish(self, scale=1.0, constant=0.0):
        model = self.model
        model.expression = total(self.terms)
        if scale != 1:
            model.expression, model.scale = scale * model.expression, scale
            for v in model.variables:
                v.slope *= scale
        if constant:
            model.expression += constant
        model.minimize, model.defined_variables = self.chance(0.5), self.chance(0.3)
        if self.chance(0.3):
            for v in model.variables:
                v.start = self.choice([v.low, v.high, self.uniform(v.low - 1, v.high + 1)])
        return model
