"""What the models with a tridiagonal H share, in which every state is a Bethe vector."""
