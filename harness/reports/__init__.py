"""From results to the terminal, JSON, HTML, Markdown, JUnit and LaTeX, and to a comparison with a baseline."""
