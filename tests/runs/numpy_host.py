"""A plain Yee solver in 2D, as a host of anechoic.attached."""

import numpy as np

DX, DT = 0.4, 0.25


class Host:
    """Its arrays have `ghosts` points all round. Without layers the faces conduct."""

    def __init__(self, cells, dtype=float, ghosts=1):
        self.cells, self.ghosts = cells, ghosts
        self.e, self.b, self.j = np.zeros((3, 3, *np.add(cells, 2 * ghosts)), dtype)
        self.layers = None

    def own(self, array, dx=0, dy=0):
        g, (nx, ny) = self.ghosts, self.cells
        return array[..., g + dx : g + dx + nx, g + dy : g + dy + ny]

    def nodes(self):
        """x and y from the centre, ghosts included."""
        axes = (DX * (np.arange(-self.ghosts, n + self.ghosts) - n / 2) for n in self.cells)
        return np.meshgrid(*axes, indexing="ij")

    def curl(self, f, s):
        along_x, along_y = (s * (self.own(f, *to) - self.own(f)) / DX for to in ((s, 0), (0, s)))
        return np.array([along_y[2], -along_x[2], along_x[1] - along_y[0]])

    def step(self, count=1):
        for _ in range(count):
            self.own(self.b)[...] -= DT * self.curl(self.e, 1)
            if self.layers:
                self.layers.advance_b()
            self.own(self.e)[...] += DT * (self.curl(self.b, -1) - self.own(self.j))
            if self.layers:
                self.layers.advance_e()

    def with_pulse(self):
        radius = np.hypot(*self.nodes())
        self.e[2] = np.exp(-(radius**2) / 8) * np.cos(radius)
        return self

    def attach(self, wrap=lambda array: array, density=None, **options):
        from anechoic import attached

        vectors = ([wrap(array) for array in vector] for vector in (self.e, self.b, self.j))
        box = attached.Box(*vectors, density=density, ghosts=self.ghosts)
        self.layers = attached.Maxwell(self.cells, (DX, DX), DT, box, **options)
        return self
