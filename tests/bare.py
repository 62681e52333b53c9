"""A user's ring with as little as the library may assume."""


class Dual:
    """a + b e with e**2 = 0, and nothing but + - * with its own kind and with Python integers."""

    def __init__(self, a, b=0):
        self.parts = a, b

    def _with(self, other, operation):
        if not isinstance(other, int | Dual):
            return NotImplemented
        return Dual(*operation(*self.parts, *(other.parts if isinstance(other, Dual) else (other, 0))))

    def __add__(self, other):
        return self._with(other, lambda a, b, c, d: (a + c, b + d))

    def __sub__(self, other):
        return self._with(other, lambda a, b, c, d: (a - c, b - d))

    def __rsub__(self, other):
        return self._with(other, lambda a, b, c, d: (c - a, d - b))

    def __mul__(self, other):
        return self._with(other, lambda a, b, c, d: (a * c, a * d + b * c))

    __radd__, __rmul__ = __add__, __mul__


def parts(value):
    return (Dual(0) + value).parts
