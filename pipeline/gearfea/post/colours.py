"""The colours that the pictures and the charts share."""

import numpy as np

INK = "#1c2733"

# Unstressed metal is light grey, so that its shape shows and the picture prints.
_STOPS = {
    0.0: (218, 223, 230),
    0.1: (150, 190, 235),
    0.25: (50, 125, 225),
    0.42: (30, 200, 190),
    0.58: (130, 220, 70),
    0.72: (250, 215, 40),
    0.86: (245, 115, 25),
    1.0: (170, 10, 20),
}
PALETTE = np.column_stack(
    [np.interp(np.linspace(0, 1, 20), list(_STOPS), channel) for channel in zip(*_STOPS.values(), strict=True)]
).round()
