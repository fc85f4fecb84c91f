"""What is shown of an assessment, and of a comparison of buildings."""
