"""The `HashFamily` and `HashFunction` interfaces, and what containers need to call them."""
