"""What is measured of a run, and how two models are told apart."""
