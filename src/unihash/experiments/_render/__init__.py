"""Text, HTML and plots. These modules get finished figures, and import no experiment."""
