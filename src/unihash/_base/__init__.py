"""What every package may use: argument checks, arithmetic, seeds, arrays and CPU dispatch."""
