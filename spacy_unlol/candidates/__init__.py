"""Finding standard words that look or sound like a written one."""
