"""The search engine behind the four indexes: locality-sensitive hashing (LSH) over segments."""
