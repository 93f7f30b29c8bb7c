"""From a firm's own logs to the figures that a book's rules judge."""
