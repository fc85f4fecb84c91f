"""Every sheet, drawing, plot and template."""
