import numpy as np
import pytest


@pytest.fixture(scope="session")
def aarset():
    """The lives of 50 devices, from Aarset (1987), whose hazard is a bathtub."""
    text = """0.1 0.2 1 1 1 1 1 2 3 6 7 11 12 18 18 18 18 18 21 32 36 40 45 46 47 50 55 60 63 63
        67 67 67 67 72 75 79 82 82 83 84 84 84 85 85 85 85 85 86 86"""
    return np.array(text.split(), dtype=float)
