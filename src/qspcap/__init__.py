"""What can a small, noisy quantum computer simulate with quantum signal processing?"""

__version__ = "0.1.0"
