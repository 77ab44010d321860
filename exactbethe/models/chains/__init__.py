"""What the models of particles on sites share. docs/chains.md explains the proofs."""
