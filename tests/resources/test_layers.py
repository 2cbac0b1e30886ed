from itertools import pairwise

import numpy as np
import pytest

from spacy_unlol.resources.layers import Layers


@pytest.mark.parametrize("widths", [(23, 32, 1), (640, 384, 256, 96), (352, 512, 256, 1), (700, 101, 6)])
def test_a_row_gets_the_plain_product_and_the_same_bits_in_any_batch(widths):
    rng = np.random.default_rng(0)
    layers = [
        (rng.normal(0, inputs**-0.5, (outputs, inputs)), rng.normal(0, 1, outputs).astype(np.float32))
        for inputs, outputs in pairwise(widths)
    ]
    network, rows = Layers(layers), rng.normal(0, 1, (23, widths[0])).astype(np.float32)
    expected = rows @ layers[0][0].T + layers[0][1]
    for weights, biases in layers[1:]:
        expected = np.maximum(expected, 0) @ weights.T + biases
    whole = network(rows)
    assert np.allclose(whole, expected, atol=1e-4)
    for start, end in [(0, 0), (1, 2), (2, 9), (3, 23), (22, 23)]:
        assert np.array_equal(network(rows[start:end]), whole[start:end])
