"""The inverted index: a front-coded lexicon over gap-coded posting lists."""
