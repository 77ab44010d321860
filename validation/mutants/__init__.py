"""Plants faults in the bounds of the trusted code, and asks the tests to find them."""
