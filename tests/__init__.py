from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
"""What earlier releases wrote. Never write a file there anew: a new release or format gets its own."""
