"""How the dashboard and the performance page write a number."""


def figure(value: float) -> str:
    """About three significant digits, and never an exponent."""
    if value >= 99.95 or not value:
        return f"{value:,.0f}"
    return f"{value:.1f}" if value >= 9.995 else f"{value:.2f}" if value >= 0.1 else f"{value:.3f}"
